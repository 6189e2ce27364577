// The one table of secret names, for messages and recordings. Most entries match inside words too,
// because missing a name such as `x-rapidapi-key` would leak its value.
import { list, matchesName, type NameRule } from './names'

const NAMES = {
  /**
   * These are also left out when a call is compared with a recording. Stored recordings depend on
   * that, so add a new name to `otherSecrets` instead.
   */
  credentials: {
    parts: list(`authorization cookie signature password passwd passphrase secret token
      amzcredential apikey accesskey privatekey subscriptionkey`),
    // Language models report counts such as `max_tokens`, and OAuth has `token_type`.
    exceptParts: list('secretar tokens tokeniz tokentype tokencount'),
    endings: list('accesstokens authtokens refreshtokens'),
    whole: list('tokens auth xauth credential credentials jwt pwd sig'),
  },
  otherSecrets: {
    whole: list(`pass pw passcode otp totp cvv cvc cvv2 cvc2 connectionstring clientassertion
      codeverifier samlrequest samlresponse`),
  },
  /** These are secret however short they are, and often come as a list. */
  recoveryCodes: {
    endings: list('backupcode backupcodes recoverycode recoverycodes scratchcode scratchcodes'),
  },
  /**
   * Of the secret names, these hold the secret itself. `token_expires_at` holds a fact about one.
   */
  secretItself: {
    endings: list(`authorization token secret key signature pass password passwd passphrase passcode
      pw pwd auth jwt sig credential credentials otp cvv cvc cvv2 cvc2`),
  },
  /** Headers that carry nothing but a credential. */
  keyHeaders: {
    whole: list('auth xauth'),
    endings: list(
      'authorization apikey accesskey subscriptionkey apitoken authtoken accesstoken privatetoken',
    ),
  },
  passwords: { whole: list('pass pw'), lastWords: list('password passwd pwd passphrase') },
  /** These often hold data, so they are secret only if the value looks like a credential. */
  suspects: {
    parts: list('session csrf xsrf bearer auth credential assertion ticket hmac licence license'),
    exceptParts: list('author'),
    endings: list('key keys code codes'),
    whole: list('sid sessid jsid jsessid phpsid phpsessid appid'),
  },
  /** These end like a suspect, but hold data. Each may also be plural. */
  data: {
    endings: list(`publickey publishablekey idempotencykey cachekey partitionkey sortkey rowkey
      rangekey objectkey filekey foreignkey projectkey issuekey sitekey barcode errorcode statuscode
      hashcode bytecode zipcode qrcode`).flatMap((name) => [name, `${name}s`]),
  },
} satisfies Record<string, NameRule>

/** Whether messages mask the value under this name, and recordings redact it. */
export function isSecretName(name: string): boolean {
  // A form writes nested keys as `card[cvc]`.
  const isOtherSecret = name.split(/[[\]]/).some((part) => matchesName(NAMES.otherSecrets, part))
  return isCredentialName(name) || isOtherSecret || isRecoveryCodeName(name)
}

/** Whether the name is secret, and also does not count when a call is compared with a recording. */
export function isCredentialName(name: string): boolean {
  return matchesName(NAMES.credentials, name)
}

export function isRecoveryCodeName(name: string): boolean {
  return matchesName(NAMES.recoveryCodes, name)
}

export function isKeyHeader(name: string): boolean {
  return matchesName(NAMES.keyHeaders, name)
}

export function isPasswordName(name: string): boolean {
  // A GraphQL mutation such as `changePassword` holds a result, and no password.
  return matchesName(NAMES.passwords, name.toLowerCase())
}

/** For a secret name: whether its value is the secret itself. */
export function holdsSecretItself(name: string): boolean {
  return matchesName(NAMES.secretItself, name) || isRecoveryCodeName(name)
}

/** Whether the value under this name is secret only if it looks like a credential. */
export function isSuspectName(name: string): boolean {
  return matchesName(NAMES.suspects, name) && !matchesName(NAMES.data, name)
}

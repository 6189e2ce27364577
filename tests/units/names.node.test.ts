// The classifiers of names, which are pure and have many cases.
import { isVolatileInRequest } from '../../src/replay/lookup/volatileHeaders'
import * as names from '../../src/text/secretNames'

const CLASSIFIERS = { ...names, isVolatileInRequest }

// Each classifier, with names that it accepts and names that it rejects.
const TABLE = {
  isCredentialName: [
    `Authorization proxy-authorization set-cookie x-hub-signature password user[passwd] passPhrase
      client_secret oauth_token_secret csrftoken X-Amz-Credential x-rapidapi-key AccessKeyId private_key
      Ocp-Apim-Subscription-Key accessTokens auth_tokens refreshTokens tokens auth x-auth credential
      credentials jwt pwd sig`,
    `secretary max_tokens tokenizer token_type token_count token_symbol author signal key design
      otp backup_codes`,
  ],
  isSecretName: [
    `password pass pw passcode otp TOTP cvv cvc CVV2 cvc2 connection_string client_assertion
      code_verifier SAMLRequest SAMLResponse backup_codes recoveryCode`,
    'passenger bypass laptop code backup_codes_remaining',
  ],
  isRecoveryCodeName: [
    'backup_code backupCodes mfa_recovery_codes recovery-code scratchCodes scratch_code',
    'codes backup recovery_email backupCodesLeft',
  ],
  isPasswordName: ['password new_password Passwd pwd passphrase', 'changePassword password_policy'],
  holdsSecretItself: [
    'authorization access_token clientSecret apiKey signature password pwd jwt totp cvv2 backup_codes',
    'token_expires_at secret_id password_policy signatureVersion',
  ],
  isSuspectName: [
    `key keys code promoCodes x-session-id csrf XSRF bearer oauth credentialId assertion ticket hmac
      licence license sid PHPSESSID appid`,
    `author keyword side publicKey idempotency-key cacheKeys partitionKey sortKey objectKey foreign_key
      barcode error_code statusCode zipCodes qrCode id`,
  ],
  isVolatileInRequest: [
    `date x-amz-date x-request-time if-modified-since user-agent x-request-id x-amzn-requestid
      X-Correlation-Id amz-sdk-invocation-id traceparent x-b3-spanid x-seq idempotency-key x-timestamp
      x-stainless-os x-amz-content-sha256 x-ratelimit-remaining x-rate-limit-reset cf-ray x-cache age
      content-length host cookie openai-processing-ms`,
    `x-timezone x-time-zone x-validate-only x-update x-date-format x-timeout x-timeout-ms x-spanish
      x-consequence x-agent-name cf-ipcountry accept-language etag x-amz-target`,
  ],
}

describe.each(Object.entries(TABLE))('%s', (classifier, [accepted, rejected]) => {
  test.each(accepted.split(/\s+/))('accepts %s', (name) => {
    expect(CLASSIFIERS[classifier](name)).toBe(true)
  })

  test.each(rejected.split(/\s+/))('rejects %s', (name) => {
    expect(CLASSIFIERS[classifier](name)).toBe(false)
  })
})

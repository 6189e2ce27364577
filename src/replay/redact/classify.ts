// Decides whether one field is a secret. docs/har.md lists the same rules for users.
import type { Field } from '../../text/fields'
import { list, plainName } from '../../text/names'
import {
  holdsSecretItself,
  isPasswordName,
  isRecoveryCodeName,
  isSecretName,
  isSuspectName,
} from '../../text/secretNames'
import type { Settings } from '../settings'
import { isUrlOrPath, looksLikeCredential, UUID } from './credentials'
import type { Certainty } from './knownSecrets'

/** What surrounds a field. */
export interface Context {
  isInReply: boolean
  /** A UUID under `key` is an API key in a query, and usually an ID in JSON. */
  isInQuery: boolean
  /** In OAuth's token request, `code` is secret however short it is. */
  isCodeGrant: boolean
  /**
   * The values that this exchange has had under `id`. A list of documents repeats them under `key`.
   */
  ids: ReadonlySet<string>
  wasRedacted(value: string): boolean
}

export type Verdict =
  /** The name is in the option `keep`. */
  | { kind: 'kept' }
  /** The value is not secret as a whole, but may have secrets inside. */
  | { kind: 'data' }
  /** The field is under a name from the option `redact`, which is `listedAs`. */
  | { kind: 'listed'; name: string; listedAs: string }
  /**
   * `certainty` says how far to search for the value elsewhere.
   * Without it, only this field changes.
   */
  | { kind: 'secret'; name: string; certainty?: Certainty }

type Names = Pick<Settings, 'listed' | 'kept'>

const DATA: Verdict = { kind: 'data' }
// DynamoDB, Firestore and XML converters wrap a value in an object with one of these keys.
const WRAPPER_KEYS = list('S N B stringValue value $value _text #text _')
// Matches "id", "userId" and "user_id".
const ID_NAME = /^id$|[a-z]Id$|_id$/
// Matches the start of a key such as "photos/123" or "user:123".
const NAMESPACED_KEY = /^[a-z]{3,}[/:]/
// Matches a number that starts with six digits, as a one-time code does.
const LONG_NUMBER = /^\d{6}/

export function isKept(name: string | undefined, { kept }: Names): boolean {
  return name !== undefined && kept.has(plainName(name))
}

export function isSecret(name: string | undefined, names: Names): boolean {
  return name !== undefined && isSecretName(name) && !isKept(name, names)
}

/** Whether the value under this name is the secret itself, and not a fact about one. */
export function namesSecretItself(name: string | undefined, names: Names): boolean {
  return isSecret(name, names) && holdsSecretItself(name!)
}

/** Judges a field by its name and value. The first rule that applies decides. */
export function classify(field: Field, context: Context, names: Names): Verdict {
  const { value, place } = field
  if (place === 'urlPassword') return { kind: 'secret', name: 'password', certainty: 'certain' }
  const nearest = field.path.findLast((name) => name !== undefined)
  if (!value || nearest === undefined) return DATA
  if (isKept(nearest, names)) return { kind: 'kept' }
  const listedAs = field.path.map((name) => name && names.listed.get(plainName(name))).find(Boolean)
  if (listedAs) return { kind: 'listed', name: nearest, listedAs }

  const path = withoutWrappers(field.path, names)
  const name = path.at(-1)
  if (place === 'number') {
    const isCode = namesSecretItself(name, names) || isRecoveryCode(path, names)
    return isCode && LONG_NUMBER.test(value) ? { kind: 'secret', name: nearest } : DATA
  }
  if (isUrlOrPath(value) && !isNestedPassword(path, value, context, names)) return DATA
  if (isRecoveryCode(path, names) && !isErrorMessage(path, value)) {
    return { kind: 'secret', name: nearest, certainty: 'certain' }
  }
  const isGrantCode = context.isCodeGrant && name === 'code'
  if (name && (isSecret(name, names) || isGrantCode) && !isErrorMessage(path, value)) {
    if (holdsSecretItself(name)) return { kind: 'secret', name, certainty: 'certain' }
    if (!looksLikeCredential(value)) return { kind: 'secret', name }
    return { kind: 'secret', name, certainty: isGrantCode ? 'certain' : 'suspected' }
  }
  if (!mayHoldCredential(path, value, context, names)) return DATA
  if (isNestedPassword(path, value, context, names)) {
    return { kind: 'secret', name: nearest, certainty: 'certain' }
  }
  if (!looksLikeCredential(value)) return DATA
  const isCertain = namesSecretItself(nearest, names)
  return { kind: 'secret', name: nearest, certainty: isCertain ? 'certain' : 'suspected' }
}

/** Turns `password.S` into `password`. */
function withoutWrappers(path: Field['path'], names: Names): Field['path'] {
  const isWrapped =
    WRAPPER_KEYS.includes(path.at(-1) ?? '') && namesSecretItself(path.at(-2), names)
  return isWrapped ? path.slice(0, -1) : path
}

/** Accepts `backup_codes[]` and `backup_codes[].code`. */
function isRecoveryCode(path: Field['path'], names: Names): boolean {
  const [nearest = '', outer = ''] = path.filter((name) => name !== undefined).reverse()
  const holder = nearest === 'code' || nearest === 'value' ? outer : nearest
  return isRecoveryCodeName(holder) && !isKept(holder, names)
}

/** Accepts `errors.password: "is too short"`. */
function isErrorMessage(path: Field['path'], value: string): boolean {
  if (!path.includes('errors') || looksLikeCredential(value)) return false
  return /\s/.test(value) || !/\d/.test(value)
}

/**
 * A request loses everything under `password`, however deep. A reply loses only an echo of that.
 */
function isNestedPassword(
  path: Field['path'],
  value: string,
  context: Context,
  names: Names,
): boolean {
  const isUnderPassword = path.some((name) => name && isPasswordName(name) && !isKept(name, names))
  return isUnderPassword && (!context.isInReply || context.wasRedacted(value))
}

/** Whether the field has a suspect name, or is somewhere under a secret name. IDs are left out. */
function mayHoldCredential(
  path: Field['path'],
  value: string,
  context: Context,
  names: Names,
): boolean {
  const nearest = path.findLast((name) => name !== undefined)!
  if (isSuspectName(nearest)) {
    const isPlainKey = ['key', '_key', 'code', '_code'].includes(nearest.toLowerCase())
    const isId = UUID.test(value) || context.ids.has(value) || NAMESPACED_KEY.test(value)
    return !(isPlainKey && isId && !context.isInQuery)
  }
  const holder = path.findLastIndex((name) => isSecret(name, names))
  if (holder < 0) return false
  // The ID of a user under `auth` is data, but the ID of a token is the token.
  const isTokenId = holder === path.length - 2 && plainName(path[holder]!).endsWith('token')
  return isTokenId || !ID_NAME.test(nearest)
}

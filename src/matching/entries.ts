// Matches names and values that may repeat: a query, headers or a form.
import { isFileOnDevice, toCrlf } from '../body/form'
import { ignore } from '../platform/async'
import { bytesInBlob, isBlob, readBlob } from '../platform/blobs'
import { group } from '../platform/lists'
import { isIterable, isRecord, ownValue, pairsOf, type Fields } from '../platform/objects'
import { badValue } from '../text/errors'
import { show } from '../text/show'
import {
  accepts,
  isAsymmetric,
  missUnless,
  withFunctionAsMatcher,
  type Asymmetric,
  type Miss,
} from './compare'

type Entries = Iterable<readonly [string, unknown]>
type EntriesCheck = (received: Entries) => readonly Miss[]

/** The entries of an object, a Map, a list of pairs, Headers, URLSearchParams or FormData. */
export function parseEntries(field: string, given: unknown): [string, unknown][] {
  // A RegExp or a Date has no entries, and so would match every call.
  const pairs = (isRecord(given) || isIterable(given)) && pairsOf(given)
  if (!pairs) throw badValue(field, 'an object of names and values', given)
  return pairs.map(([name, value]) => {
    const parse = (item: unknown): unknown => parseValue(`${field} "${String(name)}"`, item)
    return [String(name), Array.isArray(value) ? value.map(parse) : parse(value)]
  })
}

function parseValue(field: string, given: unknown): unknown {
  const value = withFunctionAsMatcher(given)
  // A file is read now, so that its bytes are available when a call arrives.
  if (isBlob(value)) Promise.resolve(readBlob(value)).catch(ignore)
  if (value === undefined || isAsymmetric(value) || isBlob(value) || isFileOnDevice(value)) {
    return value
  }
  if (['string', 'number', 'boolean'].includes(typeof value)) return String(value)
  throw badValue(
    field,
    'text, a number, a list, a function, or a matcher such as expect.stringMatching()',
    value,
  )
}

/** Passes if all the given entries are present. Extra entries are allowed. */
export function subsetCheck(field: string, given: unknown): EntriesCheck {
  if (isAsymmetric(given)) {
    return (entries) => {
      const received = Object.fromEntries(group(entries))
      return missUnless(acceptsAll(given, received, field === 'form'), () => ({
        field,
        expected: given,
        received,
      }))
    }
  }
  const expected = [...group(parseEntries(field, given))]
  return (entries) => {
    const all = group(entries)
    return expected.flatMap(([name, value]) => {
      const received = all.get(name)
      const miss = (): Miss => ({ field: `${field} "${name}"`, name, expected: value, received })
      return missUnless(acceptsValues(value, received, field === 'form'), miss)
    })
  }
}

/**
 * Where a name repeats, `expect.objectContaining()` must treat its values as a plain object would.
 */
function acceptsAll(matcher: Asymmetric, received: Fields, isForm: boolean): boolean {
  const named =
    ['ObjectContaining', 'ObjectNotContaining'].includes(String(matcher)) &&
    isRecord(matcher.sample)
      ? Object.entries(matcher.sample)
      : []
  if (!named.some(([name]) => Array.isArray(ownValue(received, name)))) {
    return matcher.asymmetricMatch(received)
  }
  return (
    named.every(([name, value]) => acceptsValues(value, ownValue(received, name), isForm)) !==
    !!matcher.inverse
  )
}

function acceptsValues(expected: unknown, received: unknown, isForm: boolean): boolean {
  const values: unknown[] = received === undefined ? [] : [received].flat()
  const acceptsOne = (wanted: unknown, value: unknown): boolean =>
    accepts(wanted, value) || (isForm && isSameOnceSent(wanted, value))
  if (Array.isArray(expected)) {
    return (
      expected.length === values.length &&
      expected.every((wanted, index) => acceptsOne(wanted, values[index]))
    )
  }
  const matcher = isAsymmetric(expected) ? expected : undefined
  const type = matcher?.getExpectedType?.()
  if (type?.toLowerCase() === 'array') return accepts(expected, values)
  if (!values.length) return accepts(expected, undefined)
  const verdicts = values.map((value) => acceptsOne(expected, value))
  // A custom matcher may be intended for the whole list.
  if (matcher && type === 'any' && values.length > 1) verdicts.push(acceptsList(matcher, values))
  // A negation has to hold for each value.
  return matcher?.inverse ? verdicts.every(Boolean) : verdicts.some(Boolean)
}

function acceptsList(matcher: Asymmetric, values: unknown[]): boolean {
  try {
    return matcher.asymmetricMatch(values)
  } catch {
    return !!matcher.inverse
  }
}

/** A multipart form changes line endings, and its files are parsed back as copies. */
function isSameOnceSent(expected: unknown, received: unknown): boolean {
  if (typeof expected === 'string') return toCrlf(expected) === received
  if (isFileOnDevice(expected)) {
    const { uri, name, type } = expected
    const isSame = isFileOnDevice(received) && received.uri === uri
    return (
      isSame &&
      (name ?? received.name) === received.name &&
      (type?.toLowerCase() ?? received.type) === received.type
    )
  }
  if (!isBlob(expected) || !isBlob(received)) return false
  const wanted: Partial<File> = expected
  const file = received as File
  if (wanted.size !== file.size || (wanted.name ?? file.name) !== file.name) return false
  if (wanted.type && wanted.type !== file.type) return false
  const left = bytesInBlob(expected)
  const right = bytesInBlob(received)
  if (left && right) return left.equals(right)
  throw new TypeError(
    `The content of ${show(expected)} cannot be read synchronously here, so it cannot be compared. ` +
      'Pass the same file object that was sent, or expect.objectContaining({ name, size }).',
  )
}

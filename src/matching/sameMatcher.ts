import { isIterable, isObject, isRecord, tagOf, type Fields } from '../platform/objects'
import { isAsymmetric } from './compare'

/**
 * What a key with the value `undefined` means. In a matcher's own fields and in `json` it is the
 * same as no key. Anywhere else, such as in `headers`, it requires the key to be absent.
 */
type Place = 'matcher' | 'json' | 'entries'

/**
 * Decides whether two matchers, as the user passed them, are equal. A function or a file equals
 * only itself.
 */
export function isSameMatcher(a: unknown, b: unknown, place: Place = 'matcher'): boolean {
  if (Object.is(a, b)) return true
  if (!isObject(a) || !isObject(b) || tagOf(a) !== tagOf(b)) return false
  if (tagOf(a) === 'Date') return Number(a) === Number(b)
  if (tagOf(a) === 'RegExp' || tagOf(a) === 'URL') return String(a) === String(b)
  if (isIterable(a) && isIterable(b)) {
    const left = [...a]
    const right = [...b]
    if (left.length !== right.length) return false
    return left.every((item, index) => isSameMatcher(item, right[index], place))
  }
  // Two asymmetric matchers, such as `expect.any(String)`, are equal if their class and fields are.
  if (isAsymmetric(a)) return a.constructor === b.constructor && haveSameFields(a, b, 'entries')
  return isRecord(a) && haveSameFields(a, b, place)
}

/** Whether two matchers are equal apart from keys of `variables` whose value is `undefined`. */
export function isNearlySameMatcher(a: unknown, b: unknown): boolean {
  if (!isRecord(a) || !isRecord(b)) return false
  const hasSameVariables = isSameMatcher(a.variables, b.variables, 'json')
  return hasSameVariables && isSameMatcher(a, { ...b, variables: a.variables })
}

function haveSameFields(a: Fields, b: Fields, place: Place): boolean {
  return [...Object.keys(a), ...Object.keys(b)].every((key) => {
    if (place === 'entries' && Object.hasOwn(a, key) !== Object.hasOwn(b, key)) return false
    const placeOfField = key === 'json' ? 'json' : 'entries'
    return isSameMatcher(a[key], b[key], place === 'matcher' ? placeOfField : place)
  })
}

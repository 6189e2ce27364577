import { isIterable, isObject, isRecord, tagOf } from '../platform/objects'
import { isAsymmetric } from './compare'

/** Whether two matchers, as the user gave them, are equal. A function or a file equals only itself. */
export function isSameMatcher(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  if (!isObject(a) || !isObject(b) || tagOf(a) !== tagOf(b)) return false
  if (tagOf(a) === 'Date') return Number(a) === Number(b)
  if (tagOf(a) === 'RegExp' || tagOf(a) === 'URL') return String(a) === String(b)
  if (isIterable(a) && isIterable(b)) {
    const [left, right] = [[...a], [...b]]
    return left.length === right.length && left.every((item, i) => isSameMatcher(item, right[i]))
  }
  // Two of Jest's matchers, such as `expect.any(String)`, are equal if their class and fields are.
  const areComparable = isAsymmetric(a) ? a.constructor === b.constructor : isRecord(a)
  const keys = [...Object.keys(a), ...Object.keys(b)]
  return areComparable && keys.every((key) => isSameMatcher(a[key], b[key]))
}

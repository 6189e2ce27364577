import { hasMethod, isRecord, type Fields } from '../platform/objects'
import { missUnless, type Miss } from './check'

/** One of Jest's, such as `expect.any(String)`. */
export interface Asymmetric {
  asymmetricMatch(value: unknown): boolean
  sample?: unknown
}

export function isAsymmetric(value: unknown): value is Asymmetric {
  return hasMethod(value, 'asymmetricMatch')
}

export function accepts(expected: unknown, received: unknown): boolean {
  return isAsymmetric(expected) ? expected.asymmetricMatch(received) : expected === received
}

export function compare(field: string, expected: unknown, received: unknown): readonly Miss[] {
  return missUnless(accepts(expected, received), () => ({ field, expected, received }))
}

/** Not `object[key]`, which finds something under `constructor` and `__proto__`. */
export function ownValue(object: object, key: string): unknown {
  return Object.hasOwn(object, key) ? (object as Fields)[key] : undefined
}

/** A value, such as a Date, as it would be sent. */
export function asSent(value: unknown): unknown {
  const isConverted = hasMethod(value, 'toJSON') && !isAsymmetric(value)
  return isConverted ? (value as { toJSON(): unknown }).toJSON() : value
}

export function areBothRecords(expected: unknown, received: unknown): boolean {
  return isRecord(expected) && isRecord(received) && !isAsymmetric(expected)
}

/** Each place where two JSON values differ, by its path. */
export function compareJson(field: string, given: unknown, received: unknown): readonly Miss[] {
  const expected = asSent(given)
  const areArrays = Array.isArray(expected) && Array.isArray(received)
  if (!areArrays && !areBothRecords(expected, received)) return compare(field, expected, received)

  const [left, right] = [expected, received] as [object, object]
  const keys = new Set([...Object.keys(left), ...Object.keys(right)])
  return [...keys].flatMap((key) => {
    const isName = /^[a-z_$][\w$]*$/i.test(key)
    const step = isName ? `.${key}` : `[${areArrays ? key : JSON.stringify(key)}]`
    return compareJson(field + step, ownValue(left, key), ownValue(right, key))
  })
}

import { core } from './node'
import { hasMethod, isRecord, tagOf, type Fields } from './objects'

export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}

/** A value on one line, for a message. */
export function show(value: unknown, length = 200): string {
  return clip(print(value, 4), length)
}

function print(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (hasMethod(value, 'toAsymmetricMatcher')) {
    const { sample } = value as Fields
    if (typeof sample === 'object') return `${String(value)} ${print(sample, depth)}`
    return (value as { toAsymmetricMatcher(): string }).toAsymmetricMatcher()
  }
  if (tagOf(value) === 'URL') return print(String(value), depth)
  if (tagOf(value) === 'File' || tagOf(value) === 'Blob') {
    const { name, type, size } = value as File
    return `${tagOf(value)} ${print({ name, type, size }, 1)}`
  }
  if (depth && Array.isArray(value)) {
    return `[${value.map((item) => print(item, depth - 1)).join(', ')}]`
  }
  if (depth && isRecord(value) && Object.keys(value).length) {
    const fields = Object.entries(value).map(([key, item]) => `${key}: ${print(item, depth - 1)}`)
    return `{ ${fields.join(', ')} }`
  }
  return core('util').inspect(value, { depth: -1, breakLength: Infinity })
}

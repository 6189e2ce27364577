import { Buffer, core } from '../platform/node'

/** As `Response.text()` decodes: UTF-8, without a leading byte-order mark. */
export function decodeText(bytes: Buffer): string {
  return bytes.toString().replace(/^\uFEFF/, '')
}

/** `undefined`, which no JSON text stands for, when it is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** `undefined` for bytes that are not UTF-8, or that hold signs which no text has. */
export function asText(bytes: Buffer): string | undefined {
  const text = bytes.toString()
  // eslint-disable-next-line no-control-regex
  const isText = !/[\0-\x08\x0e-\x1a\x1c-\x1f]/.test(text) && bytes.equals(Buffer.from(text))
  return isText ? text : undefined
}

/** Gives a content type in its standard spelling, or `undefined` if it is malformed. */
export function toMimeType(given: string): string | undefined {
  try {
    return String(new (core('util').MIMEType)(given))
  } catch {
    return undefined
  }
}

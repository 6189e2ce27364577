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

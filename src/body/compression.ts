// The codings of `content-encoding`.
import { nodeBuiltin } from '../platform/host'
import { MEGABYTE } from '../platform/sizes'
import { asText } from './decode'

const MAX_DECODED_SIZE = 256 * MEGABYTE

/** The first bytes of each coding, in hex. A first chunk may be shorter than they are. */
const SIGNATURES: Record<string, RegExp | undefined> = {
  gzip: /^1f(8b|$)/,
  'x-gzip': /^1f(8b|$)/,
  deflate: /^78(01|5e|9c|da|$)/,
  zstd: /^28(b5|$)/,
}

function codingsIn(header: string): string[] {
  return header
    .toLowerCase()
    .split(',')
    .map((coding) => coding.trim())
    .filter((coding) => coding !== 'identity')
}

/** Gives `undefined` for bytes that are not so encoded. With `isPartial`, they may be cut short. */
export function decompress(bytes: Buffer, header: string, isPartial = false): Buffer | undefined {
  try {
    return codingsIn(header).reduceRight(
      (rest, coding) => decompressOne(rest, coding, isPartial),
      bytes,
    )
  } catch {
    return undefined
  }
}

function decompressOne(bytes: Buffer, coding: string, isPartial: boolean): Buffer {
  const zlib = nodeBuiltin('zlib')
  const { BROTLI_OPERATION_FLUSH, Z_SYNC_FLUSH } = zlib.constants
  const flush = coding === 'br' ? BROTLI_OPERATION_FLUSH : Z_SYNC_FLUSH
  const options = { maxOutputLength: MAX_DECODED_SIZE, ...(isPartial && { finishFlush: flush }) }
  if (coding === 'br') return zlib.brotliDecompressSync(bytes, options)
  if (coding !== 'zstd') return zlib.unzipSync(bytes, options)
  // Node has this from 22.15 on.
  return (Reflect.get(zlib, 'zstdDecompressSync') as typeof zlib.unzipSync)(bytes)
}

/** Whether a body, of which this is the start or the whole, is encoded as its header says. */
export function isEncoded(start: Buffer, header: string, isWhole: boolean): boolean {
  const outermost = codingsIn(header).at(-1) ?? ''
  if (outermost !== 'br') return SIGNATURES[outermost]?.test(start.toString('hex', 0, 2)) ?? true
  // Brotli has no signature, and the start of some plain text is valid brotli too.
  if (decompress(start, 'br')) return true
  const isText = start.length > 3 && asText(start) !== undefined
  return !isWhole && !isText && !!decompress(start, 'br', true)
}

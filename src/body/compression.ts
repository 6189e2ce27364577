// Compresses and decompresses bodies in the codings of `content-encoding`.
import { nodeBuiltin } from '../platform/host'
import { MEGABYTE } from '../platform/sizes'
import { asText } from './decode'

const MAX_DECODED_SIZE = 256 * MEGABYTE

/** The first bytes of each coding, in hex. A stream's first chunk may be shorter than these. */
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

/**
 * Returns `undefined` if the bytes are not in that coding. With `isPartial`, they may be truncated.
 */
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
  const options = {
    maxOutputLength: MAX_DECODED_SIZE,
    ...(isPartial && { finishFlush: flushModeOf(coding) }),
  }
  if (coding === 'br') return zlib.brotliDecompressSync(bytes, options)
  // Node has this function from 22.15 on.
  const unzstd = Reflect.get(zlib, 'zstdDecompressSync') as typeof zlib.unzipSync
  if (coding === 'zstd') return unzstd(bytes, options)
  try {
    return zlib.unzipSync(bytes, options)
  } catch (error) {
    if (coding === 'deflate') return inflateRaw(bytes, options)
    throw error
  }
}

/** The mode in which zlib returns what it could decode of a truncated body, instead of throwing. */
function flushModeOf(coding: string): number {
  const { constants } = nodeBuiltin('zlib')
  if (coding === 'br') return constants.BROTLI_OPERATION_FLUSH
  return coding === 'zstd' ? Number(Reflect.get(constants, 'ZSTD_e_flush')) : constants.Z_SYNC_FLUSH
}

/** Some servers send `deflate` without the zlib wrapper (RFC 9110, 8.4.1.2). */
function inflateRaw(bytes: Buffer, options: object): Buffer {
  // The cast is needed because Node's types leave out what `info` returns.
  const { buffer, engine } = nodeBuiltin('zlib').inflateRawSync(bytes, {
    ...options,
    info: true,
  }) as unknown as { buffer: Buffer; engine: { bytesWritten: number } }
  // zlib ignores what follows the end, and the start of plain text may happen to be valid.
  if (engine.bytesWritten < bytes.length) throw new Error('The body is not raw deflate.')
  return buffer
}

function hasSignature(start: Buffer, coding: string): boolean {
  return !!SIGNATURES[coding]?.test(start.toString('hex', 0, 2))
}

/** Whether a body is encoded as its header says. `start` is its first chunk, or all of it. */
export function isEncoded(start: Buffer, header: string, isWhole: boolean): boolean {
  const outermost = codingsIn(header).at(-1) ?? ''
  if (hasSignature(start, outermost)) return true
  if (outermost !== 'br' && outermost !== 'deflate') return !SIGNATURES[outermost]
  // Brotli and raw deflate have no signature, and the start of some plain text is valid in them.
  if (decompress(start, outermost)) return true
  const isText = start.length > 3 && asText(start) !== undefined
  return !isWhole && !isText && !!decompress(start, outermost, true)
}

/** A request body that has been decompressed. */
export interface Unpacked {
  bytes: Buffer
  /** The codings to compress it with again. */
  codings: string
}

/** Decompresses a request body. Some clients send gzipped text without a `content-encoding`. */
export function unpack(body: Buffer, header: string | undefined): Unpacked | undefined {
  const declared = header ? decompress(body, header) : undefined
  if (declared && declared !== body) return { bytes: declared, codings: header! }
  const bytes = body.length > 2 && hasSignature(body, 'gzip') && decompress(body, 'gzip')
  return bytes && asText(bytes) !== undefined ? { bytes, codings: 'gzip' } : undefined
}

export function compress({ bytes, codings }: Unpacked): Buffer {
  const zlib = nodeBuiltin('zlib')
  return codingsIn(codings).reduce((content, coding) => {
    if (coding === 'br') return zlib.brotliCompressSync(content)
    if (coding === 'deflate') return zlib.deflateSync(content)
    if (coding !== 'zstd') return zlib.gzipSync(content)
    return (Reflect.get(zlib, 'zstdCompressSync') as typeof zlib.gzipSync)(content)
  }, bytes)
}

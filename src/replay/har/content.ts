// Converts between bytes and a saved body, whichever tool saved it.
import { decompress } from '../../body/compression'
import { asText, parseJson } from '../../body/decode'
import { Buffer, disk, nodeBuiltin } from '../../platform/host'
import { show } from '../../text/show'
import { headerOf, MAX_FILE_SIZE, type HarResponse } from './har'

type Content = HarResponse['content']

export function fromText(text: string, encoding: string | undefined): Buffer {
  return Buffer.from(text, encoding === 'base64' ? 'base64' : 'utf8')
}

export function toText(bytes: Buffer): { text: string; encoding?: string } {
  const text = asText(bytes)
  return text === undefined ? { text: bytes.toString('base64'), encoding: 'base64' } : { text }
}

/**
 * Returns the file that an entry names,
 * if it is inside the HAR file's folder after resolving links.
 */
export function findBodyFile(harPath: string, name: unknown): string | undefined {
  const { dirname, resolve, sep } = nodeBuiltin('path')
  try {
    const folder = disk().realpathSync(dirname(harPath))
    const file = disk().realpathSync(resolve(folder, name as string))
    const stats = disk().statSync(file)
    const isInside = file.startsWith(folder.endsWith(sep) ? folder : folder + sep)
    return isInside && stats.isFile() && stats.size <= MAX_FILE_SIZE ? file : undefined
  } catch {
    return undefined
  }
}

export function readBodyFile(harPath: string, name: unknown): Buffer {
  const file = findBodyFile(harPath, name)
  if (!file) throw new Error(`${show(name)} is not a file in the folder of ${harPath}.`)
  return disk().readFileSync(file)
}

/** Polly saves a compressed or binary body as a JSON list of chunks, in base64 or in hex. */
export function pollyChunks({ text, encoding, _isBinary }: Content): Buffer | undefined {
  if (typeof text !== 'string' || (!_isBinary && encoding !== 'base64')) return undefined
  const chunks = text.startsWith('[') ? parseJson(text) : _isBinary && [text]
  const isHex = encoding !== 'base64'
  const spelling = isHex ? /^[\da-f]*$/i : /^[\w+/=\s-]*$/
  const isList =
    Array.isArray(chunks) &&
    chunks.every((chunk) => typeof chunk === 'string' && spelling.test(chunk))
  return isList
    ? Buffer.concat(
        (chunks as string[]).map((chunk) => Buffer.from(chunk, isHex ? 'hex' : 'base64')),
      )
    : undefined
}

/**
 * HAR content should be saved decoded, whatever `content-encoding` says. Polly and some proxies
 * save it compressed.
 */
export function readContent(response: HarResponse, harPath: string): Buffer {
  const { text, encoding, _file } = response.content
  const coding = headerOf(response, 'content-encoding')
  // Early releases of Polly do not mark their hex,
  // so it counts as hex only if it can be decompressed.
  const unmarked =
    coding && text?.startsWith('["') && pollyChunks({ ...response.content, _isBinary: true })
  const unpacked = unmarked && decompress(unmarked, coding)
  if (unpacked && unpacked.length) return unpacked
  const chunks = pollyChunks(response.content)
  const bytes = chunks ?? (text ? fromText(text, encoding) : readBodyFile(harPath, _file))
  // Only gzip starts with a signature, and so cannot be mistaken for plain text.
  return (coding && (chunks || coding === 'gzip') && decompress(bytes, coding)) || bytes
}

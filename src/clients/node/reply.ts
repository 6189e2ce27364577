// Converts a Response into what a server would send.
import { isEncoded } from '../../body/compression'
import { isStream, type Source } from '../../body/streams'
import { headerValue, toHeaderList, withoutHeaders } from '../../call/headers'
import { bodyOf, readChunks } from '../../classes/body'
import { extrasOf } from '../../classes/members'
import { isResponse } from '../../platform/objects'
import { badValue, networkError, NO_CONNECTION } from '../../text/errors'
import { hasBody, type WireResponse } from './wire'

/** Adds the framing headers, and drops those that would misdescribe the body. */
export async function toWireResponse(response: unknown, method: string): Promise<WireResponse> {
  if (!isResponse(response)) {
    throw badValue("The answer to a request of Node's http or undici", 'a Response', response)
  }
  const status = Number(response.status)
  if (!(status >= 200)) {
    throw networkError(`The reply has the status ${response.status}.`, NO_CONNECTION)
  }
  const isWhole = !isStream(bodyOf(response))
  const source = readChunks(response)

  const given = extrasOf(response)?.rawHeaders ?? toHeaderList(response.headers)
  let headers = withoutHeaders(given, ['transfer-encoding'])
  const encoding = headerValue(headers, 'content-encoding')
  const first = isWhole || encoding ? await source.read() : undefined
  // A Response keeps the headers of a body that fetch has decoded.
  if (first && encoding && !isEncoded(first, encoding, isWhole)) {
    headers = withoutHeaders(headers, ['content-encoding', 'content-length'])
  }
  const length = isWhole ? String(first?.length ?? 0) : headerValue(headers, 'content-length')
  if (hasBody(method, status) && (!length || length !== headerValue(headers, 'content-length'))) {
    // Trailers can follow only a chunked body.
    const hasLength = length && !headerValue(headers, 'trailer')
    headers = [
      ...withoutHeaders(headers, ['content-length']),
      hasLength ? ['Content-Length', length] : ['Transfer-Encoding', 'chunked'],
    ]
  }
  const statusText = String(response.statusText ?? '')
  return { status, statusText, headers, body: first ? startingWith(first, source) : source }
}

function startingWith(first: Buffer, rest: Source): Source {
  const chunks = [first]
  return { ...rest, read: async () => chunks.pop() ?? rest.read() }
}

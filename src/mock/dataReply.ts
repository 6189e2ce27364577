import { parseDataUrl } from '../body/dataUrl'
import type { Call } from '../http/call'
import { createResponse } from '../http/response'
import type { Responder } from '../http/serve'
import { networkError } from '../platform/errors'

export function isDataUrl({ url }: Call): boolean {
  return url.protocol === 'data:'
}

export const dataReply: Responder = {
  kind: 'data',
  respond({ call }) {
    const body = parseDataUrl(call.url)
    if (!body) throw networkError('The data: URL has no comma, or its base64 is malformed.')
    return createResponse(body, {}, call)
  },
}

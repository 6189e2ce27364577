// `data:` and `blob:` URLs, which have content of their own and never reach the network.
// https://fetch.spec.whatwg.org/#scheme-fetch
import { parseDataUrl } from '../body/dataUrl'
import { encodeBody } from '../body/encode'
import { host } from '../platform/host'
import { wait } from '../platform/steps'
import { withoutFragment } from '../platform/url'
import { networkError } from '../text/errors'
import type { Call } from './call'
import { serve, type Responder } from './serve'

export function isLocalUrl({ url: { protocol } }: Call): boolean {
  return protocol === 'data:' || protocol === 'blob:'
}

/** Returns a responder that serves the URL's own content, or `undefined` if the URL has none. */
export function localUrlResponder(call: Call): Responder | undefined {
  if (!isLocalUrl(call)) return undefined
  if (call.url.protocol === 'data:') return dataUrlResponder
  // The lookup happens now, because the caller may revoke the URL right after calling fetch.
  const lookup = host.resolveBlobUrl(withoutFragment(call.url.href))
  return lookup && blobResponder(lookup.catch(() => undefined))
}

const dataUrlResponder: Responder = {
  kind: 'data',
  respond({ call }) {
    const body = parseDataUrl(call.url)
    if (!body) throw networkError('The data: URL has no comma, or its base64 is malformed.')
    return serve({ init: {}, body }, { call })
  },
}

function blobResponder(lookup?: Promise<Blob | undefined>): Responder {
  return {
    kind: 'data',
    *respond({ call }) {
      const blob = yield* wait(lookup)
      if (!blob) throw networkError('The blob: URL has been revoked, or was never created.')
      if (call.method !== 'GET') throw networkError('A blob: URL can only be fetched with GET.')
      const headers: [string, string][] = [['Content-Length', String(blob.size)]]
      return yield* serve({ init: { headers }, body: encodeBody(blob) }, { call })
    },
  }
}

/** Fails as real fetch does for a `blob:` URL that has no content. */
export const unknownBlobResponder = blobResponder()

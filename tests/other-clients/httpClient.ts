import http from 'http'
import https from 'https'
import { buffer } from 'stream/consumers'

/** Resolves with the head of the response. `prepare` gets the request, and must end it. */
export function open(url, options = {}, prepare = (request) => void request.end()) {
  return new Promise<http.IncomingMessage>((resolve, reject) => {
    const client = url.startsWith('https') ? https : http
    prepare(client.request(url, options, resolve).on('error', reject))
  })
}

export async function send(
  url,
  { body = undefined, ...options }: https.RequestOptions & { body?: string } = {},
) {
  const message = await open(url, options, (request) => void request.end(body))
  const bytes = await buffer(message)
  const { statusCode: status, headers, trailers } = message
  return { status, headers, trailers, bytes, text: bytes.toString() }
}

/** Leads any name to 127.0.0.1. Under such a name, the test's own server counts as the network. */
export function lookup(_name, { all }, done) {
  if (all) done(null, [{ address: '127.0.0.1', family: 4 }])
  else done(null, '127.0.0.1', 4)
}

export const farUrl = ({ url }) => url.replace('127.0.0.1', 'far.test')

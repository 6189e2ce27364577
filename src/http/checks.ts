// What real fetch refuses before it sends anything. https://fetch.spec.whatwg.org/#dom-request
import type { Body } from '../body/encode'
import { isWebStream } from '../body/source'
import { resolveUrl } from '../classes/baseUrl'
import type { Classes } from '../classes/family'
import { badValue } from '../platform/errors'
import type { URL } from '../platform/node'
import { isObject } from '../platform/objects'
import { show, showUrl } from '../platform/show'
import { TOKEN } from './headers'

export const FORBIDDEN_METHOD = /^(CONNECT|TRACE|TRACK)$/i

export function toUrlText(input: unknown): string {
  if (input === undefined || input === null || typeof input === 'symbol') {
    throw new TypeError(`Unable to parse input as string or Request. Received: ${show(input)}`)
  }
  // The result of the legacy url.parse has an `href` and no `toString`.
  return isObject(input) && typeof input.href === 'string' ? input.href : String(input)
}

export function checkUrl(text: string, { family }: Classes): URL {
  const url = resolveUrl(text)
  if (!url) throw new TypeError(`Invalid URL: ${showUrl(text)}`)
  family.checkUrl(url)
  return url
}

export function checkMethod(given: unknown): string {
  const method = String(given)
  if (!TOKEN.test(method) || FORBIDDEN_METHOD.test(method)) {
    throw badValue('method', 'an HTTP method other than CONNECT, TRACE and TRACK', given)
  }
  return /^(DELETE|GET|HEAD|OPTIONS|POST|PUT)$/i.test(method) ? method.toUpperCase() : method
}

export function checkSignal(signal: unknown): AbortSignal | undefined {
  if (signal === undefined || signal === null) return undefined
  if (isObject(signal) && ('aborted' in signal || 'addEventListener' in signal)) {
    return signal as unknown as AbortSignal // hand-made ones too, as earlier releases took them
  }
  throw badValue('signal', 'an AbortSignal', signal)
}

export function checkBody({ stream }: Body, method: string): void {
  if (method === 'GET' || method === 'HEAD') {
    throw new TypeError('Request with GET/HEAD method cannot have body.')
  }
  if (isWebStream(stream) && stream.locked) {
    throw new TypeError('The request body is a stream that is already being read.')
  }
}

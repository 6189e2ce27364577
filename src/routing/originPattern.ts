// The origin of a pattern: 'https://api.test', 'https://*.api.test' and 'http://localhost:*'.
import { parseUrl } from '../classes/baseUrl'
import { badValue } from '../platform/errors'
import type { URL } from '../platform/node'
import { originOf } from './address'
import { fitsTemplate, type Part } from './template'

export interface OriginPattern {
  text: string
  /** Without a wildcard. */
  isExact: boolean
  fits(url: URL): boolean
}

export function parseOrigin(given: string): OriginPattern {
  const hasAnyPort = given.endsWith(':*')
  const url = parseUrl(hasAnyPort ? given.slice(0, -2) : given)
  if (!url) {
    throw badValue(
      "A pattern's origin",
      'such as https://api.test, https://*.test or http://localhost:*',
      given,
    )
  }
  // Some Node releases escape the star.
  const host = url.hostname.replace(/%2A/gi, '*')
  const parts = host
    .split(/(\*)/)
    .map((text): Part => (text === '*' ? { kind: 'wildcard', name: text } : { kind: 'text', text }))
  const isExact = !hasAnyPort && parts.length === 1
  return {
    text: isExact ? originOf(url) : given,
    isExact,
    fits: ({ protocol, hostname, port }) =>
      protocol === url.protocol &&
      (hasAnyPort || port === url.port) &&
      fitsTemplate(parts, hostname),
  }
}

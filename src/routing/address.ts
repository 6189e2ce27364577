// A URL's parts, spelled one way however they were typed.
import { byText } from '../platform/lists'
import type { URL } from '../platform/node'

/** Decoded, but for the two signs that would change what the path means. */
export function plainSegment(segment: string): string {
  try {
    return decodeURIComponent(segment).replace(/[%/]/g, encodeURIComponent)
  } catch {
    return segment.replaceAll('%', '%25')
  }
}

export function plainPath({ pathname }: URL): string {
  return pathname.includes('%') ? pathname.split('/').map(plainSegment).join('/') : pathname
}

/** Not `origin`, which is "null" for every scheme but the web's own. */
export function originOf(url: URL): string {
  return `${url.protocol}//${url.host}`
}

/** Keys sorted, and the values of a repeated key in their order. */
export function plainQuery(url: URL): string {
  if (!url.search) return ''
  return JSON.stringify([...url.searchParams].sort(([a], [b]) => byText(a, b)))
}

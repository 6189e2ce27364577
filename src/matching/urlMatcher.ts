import type { Call } from '../call/call'
import type { URL } from '../platform/host'
import { group } from '../platform/lists'
import { tagOf } from '../platform/objects'
import { isAbsolute, originOf, plainPath, plainQuery, resolveUrl } from '../platform/url'
import { badValue } from '../text/errors'
import {
  accepts,
  compare,
  isTextMatcher,
  missUnless,
  PASS,
  type Lookup,
  type Miss,
  type UrlMatcher,
} from './compare'
import { subsetCheck } from './entries'
import { parsePattern } from './pattern'

/**
 * Returns `undefined` for a value that is not a URL matcher. With `allowsMoreQuery`, the call's
 * query may have extra keys, such as those that the field `query` checks.
 */
export function parseUrlMatcher(given: unknown, allowsMoreQuery = false): UrlMatcher | undefined {
  if (typeof given === 'string') return parsePattern(given) ?? exactUrl(given, allowsMoreQuery)
  if (tagOf(given) === 'URL') return exactUrl(String(given), allowsMoreQuery)
  if (isTextMatcher(given)) return anySpelling(given, (url) => accepts(given, url))
  if (tagOf(given) !== 'RegExp') return undefined
  // `search` starts at 0 and restores `lastIndex`, so the flags g and y keep no state.
  return anySpelling(given, (url) => url.search(given as RegExp) >= 0)
}

function anySpelling(expected: unknown, test: (url: string) => boolean): UrlMatcher {
  // A negation, such as expect.not.stringContaining(), has to hold for each form of the URL.
  const quantifier = (expected as { inverse?: boolean }).inverse ? 'every' : 'some'
  return {
    check(call) {
      const spellings = new Set([call.typedUrl, call.url.href, call.requestUrl])
      const miss = (): Miss => ({ field: 'url', expected, received: call.typedUrl })
      return missUnless([...spellings][quantifier](test), miss)
    },
  }
}

export function invalidUrl(typed: string): TypeError {
  return badValue('A URL matcher', 'a valid URL, absolute or relative', typed)
}

function exactUrl(typed: string, allowsMoreQuery: boolean): UrlMatcher {
  const url = resolveUrl(typed)
  if (!url) throw invalidUrl(typed)
  return {
    lookup: lookupFor(typed, url, allowsMoreQuery),
    check(call) {
      if (call.typedUrl === typed) return PASS
      // The page's location may have changed since the matcher was created.
      const expected = isAbsolute(typed) ? url : (resolveUrl(typed) ?? url)
      return [
        ...compare('origin', originOf(expected), originOf(call.url)),
        ...compare('path', plainPath(expected), plainPath(call.url)),
        ...(allowsMoreQuery
          ? subsetCheck('query', expected.searchParams)(call.url.searchParams)
          : compareQueries(expected, call.url)),
      ]
    },
  }
}

function compareQueries(expectedUrl: URL, receivedUrl: URL): readonly Miss[] {
  const wanted = group(expectedUrl.searchParams)
  const sent = group(receivedUrl.searchParams)
  return [...new Set([...wanted.keys(), ...sent.keys()])].flatMap((name) => {
    const expected = wanted.get(name)
    const received = sent.get(name)
    const isSame = JSON.stringify(expected) === JSON.stringify(received)
    return missUnless(isSame, () => ({ field: `query "${name}"`, name, expected, received }))
  })
}

function lookupFor(typed: string, url: URL, allowsMoreQuery: boolean): Lookup | undefined {
  const hasOrigin = isAbsolute(typed)
  // If the path depends on the page, it is not known until the call.
  if (!hasOrigin && !typed.startsWith('/')) return undefined
  const key = (url: URL): string =>
    (hasOrigin ? url.host : '') + plainPath(url) + (allowsMoreQuery ? '' : plainQuery(url))
  const shape = `url ${hasOrigin} ${allowsMoreQuery}`
  return { shape, key: key(url), keyOf: (call: Call) => key(call.url) }
}

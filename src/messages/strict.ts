import type { Call } from '../http/call'
import type { Miss } from '../routing/check'
import type { Route } from '../routing/routes'
import { nearestFirst } from './nearest'
import { count, describeMisses, indent, NO_PAINT, patternHint, showCall, showMatcher } from './text'

const MOST_ROUTES = 3

export function strictMessage(
  call: Call,
  routes: { route: Route; misses: readonly Miss[] }[],
): string {
  const nearest = nearestFirst(routes).slice(0, MOST_ROUTES)
  const explained = nearest.flatMap(({ route, misses }) => [
    showMatcher(route.matcher.given),
    ...indent([
      ...describeMisses(misses, NO_PAINT),
      ...(route.used < route.times
        ? []
        : [`used up: it answered its ${count(route.times, 'call')}`]),
      ...patternHint(route.matcher.given),
    ]),
  ])
  return [
    `Nothing is set up to answer ${showCall(call)}, and strict mode is on.`,
    '',
    ...(routes.length ? ['Nearest routes:', ...indent(explained)] : ['There are no routes.']),
    '',
    'To answer it:',
    `  fetchMock.route(${matcherFor(call)}, {})`,
  ].join('\n')
}

/** Source code for a matcher of this call: a pattern, unless that would read the URL another way. */
function matcherFor({ method, url, typedUrl }: Call): string {
  const origin =
    /^\/(?![/\\])/.test(typedUrl) && !url.pathname.startsWith('//')
      ? ''
      : `${url.protocol}//${url.host}`
  const target = origin + url.pathname + url.search
  const isWeb = /^https?:$/.test(url.protocol)
  if (isWeb && /^[a-z]+$/i.test(method) && !/[:*]/.test(url.pathname + url.hostname)) {
    return quote(`${method} ${target}`)
  }
  return `{ method: ${quote(method)}, url: ${quote(isWeb ? target : url.href)} }`
}

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`
}

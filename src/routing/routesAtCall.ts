// What messages need to know of the routes, even after a reset.
import type { Origin } from '../http/origin'
import type { Route, Routes } from './routes'

export interface Removed extends Pick<Route, 'matcher' | 'origin'> {
  by: Origin
}

/** The routes as a call found them, for messages. */
export interface RoutesAtCall {
  /** Any past `count` were added after the call. */
  all: readonly Route[]
  count: number
  defaults: readonly Route[]
  removed: readonly Removed[]
}

const REMOVED_AT_EACH_END = 50

export function withRemoved(earlier: readonly Removed[], routes: Route[], by: Origin): Removed[] {
  const live = routes.filter(({ used, times, placement }) => used < times && placement !== 'hold')
  const removed = [...earlier, ...live.map(({ matcher, origin }) => ({ matcher, origin, by }))]
  // The first are the likeliest to be from a `beforeAll`.
  removed.splice(REMOVED_AT_EACH_END, removed.length - 2 * REMOVED_AT_EACH_END)
  return removed
}

export function routesAtCall({
  routes,
  defaults,
}: {
  routes: Routes
  defaults: Routes
}): RoutesAtCall {
  return {
    all: routes.all,
    count: routes.all.length,
    defaults: defaults.all,
    removed: routes.removed,
  }
}

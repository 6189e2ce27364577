import { pendingPart } from '../body/encode'
import { MAX_LOADED_SIZE } from '../body/sharedStream'
import type { Call } from '../call/call'
import type { Responder } from '../call/serve'
import type { Setup } from '../call/setup'
import { contextOf, type Matcher } from '../matching/matcher'
import { isNearlySameMatcher, isSameMatcher } from '../matching/sameMatcher'
import { deferred, type Deferred } from '../platform/async'
import { keepHeadAndTail } from '../platform/lists'
import { MEGABYTE } from '../platform/sizes'
import type { Steps } from '../platform/steps'
import { refusal } from '../text/errors'
import type { RouteContext } from '../types/replies'
import { RouteIndex } from './routeIndex'

export interface Route extends Responder {
  setup: Setup
  matcher: Matcher
  placement: Placement
  order: number
}

type Placement = 'hold' | 'override' | 'last' | 'default'

/** A call whose route is not decided yet. */
interface Waiter {
  call: Call
  done: Promise<void>
}

const parsedMatchers = new WeakMap<Setup, Matcher>()

/** Notes on the setup which calls it expects, and how many, for the report. */
export function expectCalls(setup: Setup, matcher: Matcher, times: number): void {
  parsedMatchers.set(setup, matcher)
  setup.matcher = matcher.given
  setup.times = times
}

/** Returns the matcher of the route, hold or wait that this setup added. */
export function parsedMatcherOf(setup: Setup): Matcher | undefined {
  return parsedMatchers.get(setup)
}

/** The routes and holds of one scope, or its default routes. */
export class Routes {
  /** All routes in the order in which they were added, including used-up ones. */
  all: Route[] = []
  removed: readonly Removed[] = []
  private index = new RouteIndex<Route>()
  private waiters: Waiter[] = []
  private added = 0

  add(
    setup: Setup,
    matcher: Matcher,
    reply: Route['respond'],
    placement: Placement,
    times: number,
  ): void {
    const count = ++this.added
    const orders = {
      hold: Number.MIN_SAFE_INTEGER + count,
      override: -count,
      default: -count,
      last: count,
    }
    const context = (call: Call): RouteContext => contextOf(matcher, call)
    const respond: Route['respond'] = (serving) => reply({ ...serving, context })
    const route: Route = {
      kind: 'set',
      setup,
      matcher,
      respond,
      placement,
      order: orders[placement],
    }
    expectCalls(setup, matcher, times)
    this.all.push(route)
    this.index.add(route)
  }

  clear(by: Setup): void {
    if (!this.all.length) return
    this.noteRemoved(this.all, by)
    this.all = []
    this.index = new RouteIndex()
    this.waiters = []
  }

  /** Removes the routes with an equal matcher, and returns whether there were any. */
  remove(given: unknown, by: Setup): boolean {
    const find = (isSame: (a: unknown, b: unknown) => boolean): Route[] =>
      this.all.filter((route) => route.placement !== 'hold' && isSame(route.matcher.given, given))
    const equal = find(isSameMatcher)
    const removing = new Set(equal.length ? equal : find(isNearlySameMatcher))
    this.noteRemoved([...removing], by)
    this.all = this.all.filter((route) => !removing.has(route))
    this.index = new RouteIndex()
    for (const route of this.all) this.index.add(route)
    return removing.size > 0
  }

  private noteRemoved(routes: Route[], by: Setup): void {
    const live = routes.filter(({ setup, placement }) => !setup.isUsedUp && placement !== 'hold')
    // The first ones are kept too, because they are the likeliest to be from a `beforeAll`.
    this.removed = keepHeadAndTail([
      ...this.removed,
      ...live.map(({ matcher, setup }) => ({ matcher, setup, by })),
    ])
  }

  /** Claims one use of the first matching route. It waits only if a body must be read first. */
  *take(call: Call): Steps<Route | undefined> {
    let decided: Deferred<void> | undefined
    const queueUp = (): void => {
      if (decided) return
      decided = deferred()
      this.waiters.push({ call, done: decided.promise })
    }
    try {
      for (const route of this.index.candidates(call)) {
        const { check, checkBody } = route.matcher
        if (route.setup.isUsedUp || check(call).length) continue
        const loading = checkBody && call.loadBody()
        if (loading) {
          queueUp()
          yield loading
          if (pendingPart(call.body)) throw tooLargeToMatch(call)
        }
        if (checkBody?.(call).length) continue
        let rival = this.earlierRival(call, route)
        while (rival) {
          queueUp()
          yield rival.done
          rival = this.earlierRival(call, route)
        }
        if (route.setup.isUsedUp) continue
        route.setup.used++
        if (route.setup.isUsedUp) this.index.noteUsedUp(route)
        return route
      }
      return undefined
    } finally {
      if (decided) this.waiters = this.waiters.filter((waiter) => waiter.call !== call)
      decided?.resolve()
    }
  }

  /** The latest call before this one that is still undecided and could use the route up. */
  private earlierRival(call: Call, route: Route): Waiter | undefined {
    if (route.setup.times === Infinity) return undefined
    const position = this.waiters.findIndex((waiter) => waiter.call === call)
    const earlier = position < 0 ? this.waiters : this.waiters.slice(0, position)
    return earlier.findLast((waiter) => !route.matcher.check(waiter.call).length)
  }
}

function tooLargeToMatch(call: Call): Error {
  return refusal(
    `The body of ${String(call)} is over the limit of ${MAX_LOADED_SIZE / MEGABYTE} MB for a route that matches on the body. Match this call by its URL or headers instead.`,
  )
}

/** A route that a reset or `removeRoute` has removed, which a message may still name. */
interface Removed extends Pick<Route, 'matcher' | 'setup'> {
  by: Setup
}

/** A snapshot of the routes at the time of a call, for messages. */
export interface RoutesAtCall {
  /** Routes beyond `count` were added after the call. */
  all: readonly Route[]
  count: number
  /** The default routes and, for a concurrent test, all routes that were set outside it. */
  fallbacks: readonly Route[]
  removed: readonly Removed[]
}

import type { Call } from '../http/call'
import type { Origin } from '../http/origin'
import type { Responder } from '../http/serve'
import { untilAborted } from '../platform/abort'
import { deferred, type MaybePromise } from '../platform/promises'
import type { RouteContext } from '../types'
import { contextOf, type Matcher } from './matcher'
import { RouteIndex } from './routeIndex'
import { withRemoved, type Removed } from './routesAtCall'

export interface Route extends Responder {
  origin: Origin
  matcher: Matcher
  placement: Placement
  times: number
  used: number
  order: number
}

export type Placement = 'hold' | 'override' | 'last' | 'default'

/** A call that has yet to settle on a route. */
interface Waiter {
  call: Call
  done: Promise<void>
}

export class Routes {
  /** In the order given, used-up ones too. */
  all: Route[] = []
  removed: readonly Removed[] = []
  private index = new RouteIndex<Route>()
  private waiters: Waiter[] = []

  add(
    origin: Origin,
    matcher: Matcher,
    reply: Route['respond'],
    placement: Placement,
    times: number,
  ): void {
    const count = this.all.length + 1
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
      origin,
      matcher,
      respond,
      placement,
      times,
      used: 0,
      order: orders[placement],
    }
    origin.matcher = matcher.given
    if (placement !== 'default') origin.unused = times === Infinity ? 1 : times
    this.all.push(route)
    this.index.add(route)
  }

  clear(by: Origin): void {
    if (!this.all.length) return
    this.removed = withRemoved(this.removed, this.all, by)
    this.all = []
    this.index = new RouteIndex()
    this.waiters = []
  }

  /** Uses up the first route that matches. In the same tick, unless a body must be read first. */
  take(call: Call): MaybePromise<Route | undefined> {
    if (!this.all.length) return undefined
    const search = this.search(call)
    const step = search.next()
    return step.done ? step.value : this.finish(call, search, step.value)
  }

  /** Yields whatever it has to wait for. */
  private *search(call: Call): Generator<Promise<unknown>, Route | undefined> {
    for (const route of this.index.candidates(call)) {
      const { check, checkBody } = route.matcher
      if (route.used >= route.times || check(call).length) continue
      const loading = checkBody && call.loadBody()
      if (loading) yield loading
      if (checkBody?.(call).length) continue
      for (let rival; (rival = this.earlierRival(call, route));) yield rival.done
      if (route.used >= route.times) continue
      if (route.origin.unused) route.origin.unused--
      if (++route.used === route.times) this.index.noteUsedUp(route)
      return route
    }
    return undefined
  }

  /** The latest call before this one that is still undecided and could use the route up. */
  private earlierRival(call: Call, route: Route): Waiter | undefined {
    if (route.times === Infinity) return undefined
    const position = this.waiters.findIndex((waiter) => waiter.call === call)
    const earlier = position < 0 ? this.waiters : this.waiters.slice(0, position)
    return earlier.findLast((waiter) => !route.matcher.check(waiter.call).length)
  }

  private async finish(
    call: Call,
    search: ReturnType<Routes['search']>,
    firstWait: Promise<unknown>,
  ): Promise<Route | undefined> {
    const { promise: done, resolve } = deferred()
    this.waiters.push({ call, done })
    try {
      for (let wait = firstWait; ;) {
        await untilAborted(call.signal, () => wait)
        const step = search.next()
        if (step.done) return step.value
        wait = step.value
      }
    } finally {
      this.waiters = this.waiters.filter((waiter) => waiter.call !== call)
      resolve()
    }
  }
}

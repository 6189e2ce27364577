import type { Call } from '../http/call'
import type { Lookup } from './check'

export interface Indexed {
  /** Lower goes first. */
  order: number
  matcher: { lookup?: Lookup }
}

const UNINDEXED: Lookup = { shape: '', key: '', keyOf: () => '' }
const byOrder = (a: Indexed, b: Indexed): number => a.order - b.order

/** Finds the few routes that could match a call without trying them all. */
export class RouteIndex<Route extends Indexed> {
  private shapes = new Map<string, { keyOf: Lookup['keyOf']; buckets: Map<string, Route[]> }>()

  add(route: Route): void {
    this.change(route, (bucket) => [...bucket, route].sort(byOrder))
  }

  remove(route: Route): void {
    this.change(route, (bucket) => bucket.filter((other) => other !== route))
  }

  /** In the order that they are tried. The list never changes once it is handed out. */
  candidates(call: Call): readonly Route[] {
    let found: Route[] = []
    for (const { keyOf, buckets } of this.shapes.values()) {
      const bucket = buckets.get(keyOf(call))
      if (bucket) found = found.length ? [...found, ...bucket].sort(byOrder) : bucket
    }
    return found
  }

  private change(route: Route, update: (bucket: Route[]) => Route[]): void {
    const { shape, key, keyOf } = route.matcher.lookup ?? UNINDEXED
    const buckets = this.shapes.get(shape)?.buckets ?? new Map<string, Route[]>()
    this.shapes.set(shape, { keyOf, buckets })
    buckets.set(key, update(buckets.get(key) ?? []))
  }
}

import type { Call } from '../call/call'
import type { Lookup } from '../matching/compare'

interface Indexed {
  /** A lower value is tried first. */
  order: number
  setup: { isUsedUp: boolean }
  matcher: { lookup?: Lookup }
}

/** The list is compacted only on demand, so that adding and using routes stays linear. */
interface Bucket<Route> {
  routes: Route[]
  isSorted: boolean
  usedUp: number
}

const UNINDEXED: Lookup = { shape: '', key: '', keyOf: () => '' }
const byOrder = (a: Indexed, b: Indexed): number => a.order - b.order

/** Finds the few routes that could match a call without trying them all. */
export class RouteIndex<Route extends Indexed> {
  private shapes = new Map<
    string,
    { keyOf: Lookup['keyOf']; buckets: Map<string, Bucket<Route>> }
  >()

  add(route: Route): void {
    const bucket = this.bucketOf(route)
    bucket.routes.push(route)
    bucket.isSorted = false
  }

  noteUsedUp(route: Route): void {
    this.bucketOf(route).usedUp++
  }

  /**
   * Returns the routes in the order in which they are tried. The returned list never changes, and
   * may include used-up routes.
   */
  candidates(call: Call): readonly Route[] {
    let found: Route[] = []
    for (const { keyOf, buckets } of this.shapes.values()) {
      const bucket = buckets.get(keyOf(call))
      if (!bucket) continue
      // Used-up routes are dropped once skipping them has cost about as much as one compaction.
      if (!bucket.isSorted || bucket.usedUp ** 2 > bucket.routes.length) {
        const routes = bucket.routes.filter(({ setup }) => !setup.isUsedUp).sort(byOrder)
        Object.assign(bucket, { routes, isSorted: true, usedUp: 0 })
      }
      found = found.length ? [...found, ...bucket.routes].sort(byOrder) : bucket.routes
    }
    return found
  }

  private bucketOf(route: Route): Bucket<Route> {
    const { shape, key, keyOf } = route.matcher.lookup ?? UNINDEXED
    const buckets = this.shapes.get(shape)?.buckets ?? new Map<string, Bucket<Route>>()
    const bucket = buckets.get(key) ?? { routes: [], isSorted: true, usedUp: 0 }
    this.shapes.set(shape, { keyOf, buckets: buckets.set(key, bucket) })
    return bucket
  }
}

import { tolerate, type Origin } from '../http/origin'
import { tagOf } from '../platform/objects'
import { ignore, isThenable } from '../platform/promises'
import { show } from '../platform/show'
import { missUnless, type Check } from './check'

export type Predicate = (request: Request) => unknown

/** Where a promise is tolerated, it counts as true. */
export function predicateCheck(predicate: Predicate, origin?: Origin): Check {
  const returnsPromise = (): TypeError =>
    new TypeError(
      `A matcher function must return a boolean, and ${show(predicate)} returns a promise. ` +
        'To match on the body, give route() a matcher with { json }, { text } or { form }.',
    )
  if (tagOf(predicate) === 'AsyncFunction') tolerate(returnsPromise(), origin)
  return (call) => {
    const verdict = predicate(call.toArgument())
    if (isThenable(verdict)) {
      verdict.then(ignore, ignore)
      tolerate(returnsPromise(), origin)
    }
    return missUnless(!!verdict, () => ({ field: 'function', reason: `returned ${show(verdict)}` }))
  }
}

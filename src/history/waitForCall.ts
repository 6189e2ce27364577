// Implements `fetchMock.waitForCall`. It only watches the history, so it cannot change what answers
// a call.
import { pendingPart } from '../body/encode'
import type { Call } from '../call/call'
import type { Setup } from '../call/setup'
import type { Matcher } from '../matching/matcher'
import { deferred, ignore } from '../platform/async'
import type { History } from './history'

/** Resolves with the first matching call. `setup` counts as used from then on. */
export function waitForCall(history: History, matcher: Matcher, setup: Setup): Promise<Request> {
  const { promise, resolve, reject } = deferred<Request>()
  const isCurrent = history.untilCleared()

  function finishIfBodyMatches(call: Call): void {
    if (setup.used || matcher.checkBody?.(call).length) return
    setup.used++
    resolve(call.toRequest())
  }

  async function consider(call: Call): Promise<void> {
    if (setup.used || matcher.check(call).length) return
    const upload = matcher.checkBody && pendingPart(call.body)
    if (upload?.finite) await upload.load().catch(ignore)
    if (!upload || upload.finite) return finishIfBodyMatches(call)
    // A streamed upload may never end, so later calls do not wait for it. One that the mock has not
    // begun to read belongs to the test's own implementation.
    if (!upload.isBeingRead) return
    const loading = upload.load().then(() => isCurrent() && finishIfBodyMatches(call), ignore)
    loading.catch(reject)
  }

  // Calls are considered one after another, because an earlier body may take longer to read.
  let turn = Promise.resolve()
  const enqueue = (call: Call): void => {
    turn = turn.then(() => consider(call)).catch(reject)
  }
  history.calls.forEach(enqueue)
  history.watchers.add(function watch(call) {
    if (isCurrent() && !setup.used) enqueue(call)
    else history.watchers.delete(watch)
  })
  return promise
}

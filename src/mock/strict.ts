import { loadMessages } from '../messages/load'
import type { Call } from '../http/call'
import { refusal } from '../platform/errors'
import { currentTestName, inSetupFiles, testGlobal, testsHaveStarted } from '../runner/jest'
import { missesOf } from '../routing/matcher'
import type { Route } from '../routing/routes'

/** Refuses calls that nothing is set up for, and sees that the test hears of it. */
export class StrictMode {
  /** `undefined` until there is a hook to empty it. */
  private refusals?: { error: Error; test?: string }[]

  refuse(call: Call, routes: Route[]): never {
    const compared = routes.map((route) => ({ route, misses: missesOf(route.matcher, call) }))
    const error = refusal(loadMessages().strictMessage(call, compared))
    this.refusals?.push({ error, test: currentTestName() })
    throw error
  }

  /** Code under test often catches a failed fetch, which would let the test pass. */
  failTestsOnRefusal(): void {
    const afterEach = testGlobal('afterEach')
    if (!afterEach || inSetupFiles() || testsHaveStarted()) return
    const refusals = (this.refusals ??= [])
    afterEach(() => {
      // A hook inside a `describe` must not blame its tests for those outside.
      const now = currentTestName()
      const own = refusals.splice(0).find(({ test }) => test === undefined || test === now)
      if (own) throw own.error
    })
  }
}

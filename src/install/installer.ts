// What enableMocks() changes outside the mock, and how disableMocks() takes it back.
import { classesMarkedOn, type Classes } from '../classes/classes'
import { isJest } from '../platform/jest'
import { loadPrivately } from '../platform/modules'
import type { FetchMockOptions } from '../types'
import { registerMatchers } from './expect'
import { fillInMissingGlobals, GlobalChanges } from './globals'
import { redirectNodeFetch, restoreNodeFetch } from './nodeFetch'
import type * as Xhr from '../xhr/xhr'

export class Installer {
  enabled = false
  private matchersPending = false
  private readonly changes = new GlobalChanges()
  private realXhr?: typeof XMLHttpRequest

  constructor(
    private readonly framework: object,
    private readonly mock: typeof fetch,
    private readonly sendXhr: Xhr.Send,
  ) {}

  enable(options: Pick<FetchMockOptions, 'classes' | 'xhr'>, classes: Classes): void {
    this.changes.undo()
    fillInMissingGlobals()
    this.enabled = true
    Object.assign(globalThis, { fetchMock: this.mock })
    this.changes.set('fetch', this.mock)
    if (options.classes !== 'auto') this.changes.setClasses(classes)
    if (options.classes !== 'cross-fetch' && classes.family.hasStreams)
      this.changes.addStreamGlobals()
    this.changes.wrapClasses(classes)
    this.realXhr = options.xhr ? globalThis.XMLHttpRequest : undefined
    if (this.realXhr) this.changes.set('XMLHttpRequest', this.createXhrClass())
    if (isJest(this.framework)) redirectNodeFetch(this.framework, this.mock)
    this.matchersPending = !registerMatchers()
  }

  disable(environment: Classes): void {
    this.changes.undo()
    this.enabled = false
    this.realXhr = undefined
    // After `global.fetch = fetchMock`, what was there before is a mock too.
    const { fetch } = globalThis
    if (!fetch || (classesMarkedOn(fetch) && 'mock' in fetch)) globalThis.fetch = environment.fetch
    if (isJest(this.framework)) restoreNodeFetch(this.framework)
  }

  /** From `setupFiles` with `injectGlobals` off, `expect` is first within reach on a later use. */
  registerLateMatchers(): void {
    if (this.matchersPending) this.matchersPending = !registerMatchers()
  }

  /** A polyfill's real fetch is built on XMLHttpRequest, and must not come back to the mock. */
  withRealXhr<T>(send: () => T): T {
    if (!this.realXhr) return send()
    const swap = new GlobalChanges()
    swap.set('XMLHttpRequest', this.realXhr)
    try {
      return send()
    } finally {
      swap.undo()
    }
  }

  private createXhrClass(): unknown {
    const { MockXhr } = loadPrivately('mock-xmlhttprequest') as typeof import('mock-xmlhttprequest')
    return (loadPrivately('./xhr.js') as typeof Xhr).createXhrClass(MockXhr, this.sendXhr)
  }
}

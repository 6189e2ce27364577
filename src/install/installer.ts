// Applies what enableMocks() changes outside the mock, and undoes it for disableMocks().
import type { Client } from '../call/call'
import { classesMarkedOn, type Classes } from '../classes/family'
import { registerMatchers } from '../expect/matchers'
import type { SendCall } from '../clients/node/exchange'
import { intercept, withoutInterception } from '../clients/node/intercept'
import { runner } from '../runners/current'
import { isJest } from '../runners/jestObject'
import type { FetchMockOptions } from '../types/options'
import { createXhrClass, type Send } from '../clients/xhr/xhr'
import { fillInMissingGlobals, GlobalChanges } from './globals'
import { nodeFetchCopies, redirectNodeFetch, restoreNodeFetch } from './nodeFetch'

/** Installs one mock as the global `fetch` and for the other clients, and removes it again. */
export class Installer {
  enabled = false
  /** Until `setupFiles` have finished, there is no `expect` and no test file. */
  isUnfinished = false
  private redirected = new Set<string>()
  private readonly changes = new GlobalChanges()
  private realXhr?: typeof XMLHttpRequest
  private mockXhr?: unknown

  private readonly sendXhr: Send = (url, init, reportUpload) =>
    this.send(url, init, { resolvesUrls: true, reportUpload })
  private readonly sendHttp: SendCall = (url, init, transport) =>
    this.send(url, init, { transport })

  constructor(
    private readonly framework: object,
    private readonly mock: typeof fetch,
    private readonly send: (url: string, init: RequestInit, client: Client) => Promise<Response>,
  ) {}

  enable(
    options: Pick<FetchMockOptions, 'classes' | 'xhr' | 'http' | 'undici'>,
    classes: Classes,
  ): void {
    this.changes.undo()
    fillInMissingGlobals()
    this.enabled = true
    Object.assign(globalThis, { fetchMock: this.mock })
    this.changes.set('fetch', this.mock)
    this.changes.setClasses(classes, options.classes !== 'auto')
    if (options.classes !== 'cross-fetch' && classes.family.hasStreams) {
      this.changes.addStreamGlobals(options.classes === 'native')
    }
    this.realXhr = options.xhr ? globalThis.XMLHttpRequest : undefined
    if (this.realXhr) {
      this.mockXhr ??= createXhrClass(this.sendXhr)
      this.changes.set('XMLHttpRequest', this.mockXhr)
    }
    intercept(this.sendHttp, options)
    this.redirected.clear()
    this.isUnfinished = true
    this.finish()
    if (!this.isUnfinished) return
    this.redirectNodeFetch()
    runner.afterSetupFiles(() => this.finish())
  }

  disable(environment: Classes): void {
    this.changes.undo()
    this.enabled = false
    this.realXhr = undefined
    intercept(this.sendHttp, {})
    // After `global.fetch = fetchMock`, the previous global is a mock too.
    const { fetch } = globalThis
    if (!fetch || (classesMarkedOn(fetch) && 'mock' in fetch)) globalThis.fetch = environment.fetch
    const { framework } = this
    if (isJest(framework)) for (const copy of nodeFetchCopies()) restoreNodeFetch(framework, copy)
  }

  /**
   * With `injectGlobals` off, nothing signals the end of `setupFiles`, so each use checks again.
   */
  finish(): void {
    if (!this.isUnfinished || runner.inSetupFiles()) return
    this.isUnfinished = false
    runner.watchHooks()
    registerMatchers(runner.testGlobal('expect'))
    this.redirectNodeFetch()
  }

  /**
   * A real fetch may be built on XMLHttpRequest or on Node's http,
   * and must not be intercepted again.
   */
  bypassing<T>(send: () => T): T {
    if (!this.realXhr) return withoutInterception(send)
    const swap = new GlobalChanges()
    swap.set('XMLHttpRequest', this.realXhr)
    try {
      return withoutInterception(send)
    } finally {
      swap.undo()
    }
  }

  /** Each copy is redirected only once, so that a test's own `jest.mock` of it stays in place. */
  private redirectNodeFetch(): void {
    if (!this.enabled || !isJest(this.framework)) return
    for (const copy of nodeFetchCopies()) {
      if (!this.redirected.has(copy)) redirectNodeFetch(this.framework, copy, this.mock)
      this.redirected.add(copy)
    }
  }
}

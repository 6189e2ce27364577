// https://xhr.spec.whatwg.org/#xmlhttprequesteventtarget
import { defineHidden } from '../platform/objects'
import { dom, isWindowClosed } from './environment'

const EVENT_TYPES = ['loadstart', 'progress', 'load', 'error', 'abort', 'timeout', 'loadend']

export function createTargetClasses(): Record<
  'XMLHttpRequestEventTarget' | 'XMLHttpRequestUpload',
  typeof EventTarget
> {
  class XMLHttpRequestEventTarget extends dom().EventTarget {
    constructor() {
      super()
      // Without a way to its window, jsdom swallows what a listener throws.
      defineHidden(this, '_ownerDocument', { _defaultView: globalThis })
    }
  }
  for (const type of EVENT_TYPES) defineHandler(XMLHttpRequestEventTarget.prototype, type)
  class XMLHttpRequestUpload extends XMLHttpRequestEventTarget {}
  return { XMLHttpRequestEventTarget, XMLHttpRequestUpload }
}

/** Adds a property such as `onload`, whose function takes its place among the listeners. */
export function defineHandler(prototype: object, type: string): void {
  const handlers = new WeakMap<EventTarget, unknown>()
  function listener(this: EventTarget, event: Event): void {
    const handler = handlers.get(this)
    if (typeof handler === 'function') handler.call(this, event)
  }
  Object.defineProperty(prototype, `on${type}`, {
    configurable: true,
    enumerable: true,
    get(this: EventTarget) {
      return handlers.get(this) ?? null
    },
    set(this: EventTarget, handler: unknown) {
      if (!handlers.has(this)) this.addEventListener(type, listener)
      handlers.set(this, handler)
    },
  })
}

export function fire(target: EventTarget, type: string, loaded = 0, total = 0): void {
  if (isWindowClosed()) return
  const { Event, ProgressEvent, dispatchEvent } = dom()
  const progress = { loaded, total, lengthComputable: total > 0 }
  dispatchEvent.call(
    target,
    type === 'readystatechange' ? new Event(type) : new ProgressEvent(type, progress),
  )
}

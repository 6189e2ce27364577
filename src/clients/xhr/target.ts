// https://xhr.spec.whatwg.org/#xmlhttprequesteventtarget
import { defineHidden, setFunctionName } from '../../platform/objects'
import { dom, isWindowClosed } from './environment'

const EVENT_TYPES = ['loadstart', 'progress', 'load', 'error', 'abort', 'timeout', 'loadend']

export function createTargetClasses(): Record<
  'XMLHttpRequestEventTarget' | 'XMLHttpRequestUpload',
  typeof EventTarget
> {
  class XMLHttpRequestEventTarget extends dom().EventTarget {
    constructor() {
      super()
      // jsdom swallows a listener's error unless it can find the target's window.
      defineHidden(this, '_ownerDocument', { _defaultView: globalThis })
    }
  }
  for (const type of EVENT_TYPES) defineHandler(XMLHttpRequestEventTarget.prototype, type)
  class XMLHttpRequestUpload extends XMLHttpRequestEventTarget {}
  defineInterface(XMLHttpRequestEventTarget.prototype, 'XMLHttpRequestEventTarget')
  defineInterface(XMLHttpRequestUpload.prototype, 'XMLHttpRequestUpload')
  return { XMLHttpRequestEventTarget, XMLHttpRequestUpload }
}

/**
 * Gives a class the name, tag and enumerable members of a web interface. Wrappers copy the members
 * with `for…in`.
 */
export function defineInterface(prototype: object, name: string): void {
  for (const member of Object.getOwnPropertyNames(prototype)) {
    if (member !== 'constructor') Object.defineProperty(prototype, member, { enumerable: true })
  }
  Object.defineProperty(prototype, Symbol.toStringTag, { value: name, configurable: true })
  setFunctionName(prototype.constructor, name)
}

/** happy-dom 18's EventTarget calls any `on…` property itself. */
function callsHandlersItself(): boolean {
  let wasCalled = false
  const { EventTarget, Event, dispatchEvent } = dom()
  const target = Object.assign(new EventTarget(), {
    onload() {
      wasCalled = true
    },
  })
  dispatchEvent.call(target, new Event('load'))
  return wasCalled
}

let needsListener: boolean | undefined

/**
 * Adds an event handler property such as `onload`,
 * whose function runs in order among the listeners.
 */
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
      needsListener ??= !callsHandlersItself()
      if (needsListener && !handlers.has(this)) this.addEventListener(type, listener)
      handlers.set(this, handler)
    },
  })
}

/** Dispatches an event of XMLHttpRequest, unless the window has closed. */
export function fire(target: EventTarget, type: string, loaded = 0, total = 0): void {
  if (isWindowClosed()) return
  const { Event, ProgressEvent, dispatchEvent } = dom()
  const progress = { loaded, total, lengthComputable: total > 0 }
  dispatchEvent.call(
    target,
    type === 'readystatechange' ? new Event(type) : new ProgressEvent(type, progress),
  )
}

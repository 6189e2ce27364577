// Makes the events of mock-xmlhttprequest the ones that jsdom's own XMLHttpRequest fires.
import type { MockXhr } from 'mock-xmlhttprequest'
import { define } from '../platform/objects'

type Gate = (fire: () => void, target: object) => void

const OPEN: Gate = (fire) => fire()

export class XhrEvents {
  private gate = OPEN

  constructor(private readonly xhr: MockXhr) {
    for (const target of [xhr, xhr.upload]) {
      const dispatch = target.dispatchEvent.bind(target)
      define(target, 'dispatchEvent', (event: Event) => {
        for (const name of ['target', 'currentTarget']) define(event, name, target)
        this.gate(() => reportingErrors(() => dispatch(event)), target)
        return true
      })
    }
  }

  /** jsdom ends the upload only after it has reported the response's headers. */
  withUploadLast(action: () => void): void {
    const later: (() => void)[] = []
    this.through((fire, target) => (target === this.xhr ? fire() : later.push(fire)), action)
    for (const fire of later) fire()
  }

  /** At the end of a body, the library repeats the events that the last chunk has had. */
  withoutLoading(action: () => void): void {
    this.through((fire) => this.xhr.readyState !== this.xhr.LOADING && fire(), action)
  }

  private through(gate: Gate, action: () => void): void {
    this.gate = gate
    try {
      action()
    } finally {
      this.gate = OPEN
    }
  }
}

/** Inside a DOM listener, so that what a user's listener throws is reported and not thrown at us. */
function reportingErrors(action: () => void): void {
  const relay = document.createElement('div')
  relay.addEventListener('relay', action)
  relay.dispatchEvent(new Event('relay'))
}

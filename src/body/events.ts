// https://html.spec.whatwg.org/multipage/server-sent-events.html#event-stream-interpretation
import { hasMethod, isIterable, isRecord } from '../platform/objects'
import { badValue, withMethodName } from '../text/errors'

// The symbol is registered, so that one copy of the library recognises a stream made by another.
const EVENTS = Symbol.for('jest-fetch-mock.events')

type Events = Iterable<unknown> | AsyncIterable<unknown>

const eventSources = new WeakSet<object>()

/** Whether the iterable has been passed to `createEventStream`. */
export function carriesEvents(iterable: object): boolean {
  return eventSources.has(iterable)
}

/** Implements `fetchMock.sse`: returns a stream of the events in their wire format. */
export function createEventStream(events: unknown): AsyncIterable<string> {
  if (!isIterable(events) && !hasMethod(events, Symbol.asyncIterator)) {
    throw badValue('events', 'an array or another iterable, sync or async', events)
  }
  eventSources.add(events as object)
  // An array is validated now, so that the error points at the line that passed it.
  const formatted = Array.isArray(events) ? events.map(formatEvent) : undefined
  const stream = {
    [EVENTS]: events,
    [Symbol.asyncIterator](): AsyncIterator<string> {
      if (formatted) return formatEach(formatted, String)
      return formatEach(events as Events, (event) =>
        withMethodName('fetchMock.sse', () => formatEvent(event)),
      )
    },
  }
  return stream
}

/** Returns the events passed to `createEventStream`, if that function created this value. */
export function eventsOf(value: object): object | undefined {
  return (value as { [EVENTS]?: object })[EVENTS]
}

/**
 * This is not a generator, because a generator forwards a cancellation only after its next event.
 */
function formatEach(events: Events, format: (event: unknown) => string): AsyncIterator<string> {
  const iterator = isIterable(events) ? events[Symbol.iterator]() : events[Symbol.asyncIterator]()
  return {
    async next() {
      const result = await iterator.next()
      return result.done ? result : { value: format(await result.value) }
    },
    async return() {
      await iterator.return?.()
      return { done: true, value: undefined }
    },
  }
}

/** Returns one event in its wire format, and throws if it is not valid. */
export function formatEvent(given: unknown): string {
  const fields = typeof given === 'string' ? { data: given } : given
  if (!isRecord(fields) || fields.data === undefined) {
    throw badValue('An event', 'a string or { data, event?, id?, retry? }', given)
  }
  const { data, event, id, retry } = fields
  if (retry !== undefined && !(Number.isInteger(retry) && Number(retry) >= 0)) {
    throw badValue('retry', 'a whole number of milliseconds', retry)
  }
  const text = typeof data === 'string' ? data : (JSON.stringify(data) as string | undefined)
  if (text === undefined) throw badValue('data', 'a string or a JSON value', data)
  const lines = text.split(/\r\n|\r|\n/).map((line) => field('data', line))
  return `${field('event', event)}${field('id', id)}${field('retry', retry)}${lines.join('')}\n`
}

function field(name: string, value: unknown): string {
  if (value === undefined) return ''
  if ((typeof value !== 'string' && typeof value !== 'number') || /[\r\n]/.test(String(value))) {
    throw badValue(name, 'a string or number with no line break', value)
  }
  return `${name}: ${value}\n`
}

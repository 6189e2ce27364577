// Implements `fetchMock.stream`: a body that the test writes step by step. It is a queue behind an
// async iterator, so it is served like any other stream.
import { deferred, type Deferred } from '../platform/async'
import { toBuffer } from '../platform/blobs'
import { Buffer, nextTurn } from '../platform/host'
import { isObject } from '../platform/objects'
import { badValue, withMethodName } from '../text/errors'
import type { FetchMockMethods } from '../types/methods'
import { carriesEvents, formatEvent } from './events'
import { isBinary } from './streams'

export type WrittenStream = ReturnType<FetchMockMethods['stream']>

type Step = { chunk: unknown } | { error: unknown } | 'end'

const DONE = { done: true, value: undefined } as const

const givenErrors = new WeakSet<object>()

/** Whether a test passed this error to `fail`, so that a client must get it as it is. */
export function wasGivenToFail(error: unknown): boolean {
  return isObject(error) && givenErrors.has(error)
}

/** `onChange` is told when a client starts to read, and when either side closes the stream. */
export function createWrittenStream(onChange: (isBeingRead: boolean) => void): WrittenStream {
  const steps: Step[] = []
  let nextStep: Deferred<void> | undefined
  let closedBy: 'end' | 'fail' | undefined
  let reader: 'reading' | 'finished' | 'cancelled' | undefined
  let reads = 0

  /** Resolves after a whole turn of the event loop in which the client has not asked for more. */
  async function add(step: Step): Promise<void> {
    steps.push(step)
    nextStep?.resolve()
    await nextTurn()
    let readsBefore
    do {
      readsBefore = reads
      await nextTurn()
    } while (reads !== readsBefore)
  }

  async function write(chunk: unknown): Promise<void> {
    withMethodName('stream.write', () => {
      if (closedBy) throw new TypeError(`Nothing can be written after ${closedBy}().`)
      if (carriesEvents(stream)) formatEvent(chunk)
      else if (reader) checkChunk(chunk)
    })
    if (reader === 'cancelled') return
    // Bytes are copied, because the test may fill the same buffer again.
    return add({ chunk: isBinary(chunk) ? Buffer.from(toBuffer(chunk)) : chunk })
  }

  async function close(method: 'end' | 'fail', step: Step): Promise<void> {
    if (closedBy || reader === 'cancelled') return
    closedBy = method
    onChange(false)
    return add(step)
  }

  async function next(): Promise<IteratorResult<unknown>> {
    reads++
    if (!reader && !closedBy) onChange(true)
    reader ??= 'reading'
    while (reader === 'reading' && !steps.length) {
      nextStep = deferred()
      await nextStep.promise
    }
    if (reader !== 'reading') return DONE
    const step = steps.shift()!
    if (step !== 'end' && 'chunk' in step) return { value: step.chunk }
    reader = 'finished'
    if (step === 'end') return DONE
    throw step.error
  }

  const stream = {
    write,
    end: () => close('end', 'end'),
    fail(error: unknown) {
      if (isObject(error)) givenErrors.add(error)
      return close('fail', { error: error === undefined ? droppedConnection() : error })
    },
    get cancelled() {
      return reader === 'cancelled'
    },
    // With `next`, the stream counts as one that can be served only once.
    next,
    return() {
      if (reader !== 'finished') reader = 'cancelled'
      onChange(false)
      nextStep?.resolve()
      return Promise.resolve(DONE)
    },
    [Symbol.asyncIterator]: () => stream,
  }
  // The cast is needed because the kind of chunk depends on whether `sse` wraps the stream.
  return stream as WrittenStream
}

function checkChunk(chunk: unknown): void {
  if (typeof chunk === 'string' || isBinary(chunk)) return
  throw badValue(
    'A chunk',
    'a string or bytes. For events, reply with fetchMock.sse(stream)',
    chunk,
  )
}

/** Creates the error of Node's fetch for a connection that closes in the middle of a body. */
function droppedConnection(): TypeError {
  const fields = { name: 'SocketError', code: 'UND_ERR_SOCKET' }
  return new TypeError('terminated', {
    cause: Object.assign(new Error('other side closed'), fields),
  })
}

import { isNodeStream, openSource, toNodeStream, toWebStream } from '../../body/source'
import type { Message } from '../family'
import { bodyAsClass, cloneAsClass } from '../members'
import { setBody } from './internals'

/** node-fetch's own clone of a stream stalls until both ends are read. */
export function cloneFreely(message: Message): Message {
  const stream = bodyAsClass(message)
  if (message.bodyUsed || !isNodeStream(stream) || 'getBoundary' in stream) {
    return cloneAsClass(message)
  }
  setBody(message, null)
  const copy = cloneAsClass(message)
  const [first, second] = toWebStream(openSource(stream)).tee()
  setBody(message, toNodeStream(openSource(first)))
  setBody(copy, toNodeStream(openSource(second)))
  return copy
}

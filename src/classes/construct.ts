// Builds a Request or Response around a body, whether or not its class can hold that body.
import type { Body } from '../body/encode'
import { SharedStream } from '../body/sharedStream'
import { isNodeStream, isWebStream } from '../body/source'
import { Buffer } from '../platform/node'
import type { Family, Message, Payload } from './family'
import { withHeldBody } from './heldBody'

/** A body in a form that the family's constructors and fetch take, made fresh for one use. */
export function toPayload(body: Body | undefined, family: Family): Payload {
  const content = body?.content ?? null
  if (content === null || typeof content === 'string') return content
  if (!(content instanceof SharedStream)) return Buffer.from(content)
  if (content.bytes) return Buffer.from(content.bytes)
  return family.toStream(content.open())
}

export function construct<M extends Message>(
  family: Family,
  payload: Payload,
  make: (body: BodyInit | null) => M,
): M {
  const isInMemory = payload !== null && !isWebStream(payload) && !isNodeStream(payload)
  // The casts: node-fetch takes a Node stream, which the standard's types do not know.
  const makeShell = (): M => make(isInMemory ? (payload as BodyInit) : null)
  const message = family.canHold(payload)
    ? make(payload as BodyInit | null)
    : withHeldBody(makeShell, payload as BodyInit)
  if (isInMemory) family.noteContent(message, payload)
  return message
}

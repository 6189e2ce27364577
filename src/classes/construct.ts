// Builds a Request or Response around a body, whether or not its class can hold that body.
import { isSharedStream, type Body } from '../body/encode'
import { isNodeStream, isWebStream } from '../body/source'
import { toBuffer } from '../platform/blobs'
import { Buffer, nodeGlobal } from '../platform/node'
import { define, defineGetter } from '../platform/objects'
import type { Family, Message, Payload } from './family'
import { handOut } from './familyOf'
import { READERS, readerOf } from './members'
import { nodeFamily } from './node/family'

/** A body in a form that the family's constructors and fetch take, made fresh for one use. */
export function toPayload(body: Body | undefined, family: Family): Payload {
  const content = body?.content ?? null
  if (content === null || typeof content === 'string') return content
  if (!isSharedStream(content)) return Buffer.from(content)
  if (content.bytes) return Buffer.from(content.bytes)
  return family.toStream(content.open())
}

export function construct<M extends Message>(
  family: Family,
  payload: Payload,
  make: (body: BodyInit | null) => M,
): M {
  // The cast: node-fetch takes a Node stream, which the standard's types do not know.
  if (family.canHold(payload)) return make(payload as BodyInit | null)
  const isBytes = !isWebStream(payload) && !isNodeStream(payload)
  const makeShell = (): M => make(isBytes ? (payload as BodyInit) : null)
  return withHeldBody(makeShell(), payload as BodyInit, makeShell)
}

/** Has one of Node's own Responses hold and read the body on behalf of a message. */
export function withHeldBody<M extends Message>(message: M, body: BodyInit, makeShell: () => M): M {
  const type = message.headers.get('content-type')
  const holder = new nodeGlobal.Response(body, { headers: type ? { 'content-type': type } : {} })
  return delegate(message, handOut(holder, nodeFamily), makeShell)
}

function delegate<M extends Message>(message: M, holder: Response, makeShell: () => M): M {
  defineGetter(message, 'body', () => holder.body)
  defineGetter(message, 'bodyUsed', () => holder.bodyUsed)
  for (const name of READERS) {
    const read = readerOf(holder, name)
    if (read) define(message, name, () => read.call(holder))
  }
  if ('buffer' in message) define(message, 'buffer', () => holder.arrayBuffer().then(toBuffer))
  define(message, 'clone', () => delegate(makeShell(), holder.clone(), makeShell))
  return message
}

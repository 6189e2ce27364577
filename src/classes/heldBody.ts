// For a body that a message's class cannot hold: one of Node's Responses holds it and reads it.
import { toBuffer } from '../platform/blobs'
import { nodeClasses } from '../platform/node'
import type { Message } from './family'
import { addMembers, readerOf, READERS, setField, setMethod, toMembers } from './members'
import { READERS_FOR_TEST_REALM } from './node/readers'

const HOLDER = Symbol.for('jest-fetch-mock.holder')

/** The message that really has this one's body. */
export function holderOf(message: Message): Message {
  return HOLDER in message ? (message[HOLDER] as Message) : message
}

const STATE = toMembers({
  get body() {
    return holderOf(this).body
  },
  get bodyUsed() {
    return holderOf(this).bodyUsed
  },
})

export function withHeldBody<M extends Message>(makeShell: () => M, body: BodyInit): M {
  const message = makeShell()
  const type = message.headers.get('content-type')
  const holder = new (nodeClasses().Response)(body, {
    headers: type ? { 'content-type': type } : {},
  })
  return delegate(message, holder, makeShell)
}

function delegate<M extends Message>(message: M, holder: Response, makeShell: () => M): M {
  addMembers(holder, READERS_FOR_TEST_REALM)
  setField(message, HOLDER, holder)
  // Not addMembers, as a polyfill has its own `bodyUsed` on the instance.
  for (const [name, descriptor] of STATE) Object.defineProperty(message, name, descriptor)
  for (const name of READERS) {
    const read = readerOf(holder, name)
    if (read) setMethod(message, name, () => read.call(holder))
  }
  if ('buffer' in message) setMethod(message, 'buffer', () => holder.arrayBuffer().then(toBuffer))
  setMethod(message, 'clone', () => delegate(makeShell(), holder.clone(), makeShell))
  return message
}

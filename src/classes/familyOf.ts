import { nodeGlobal } from '../platform/node'
import type { Fields } from '../platform/objects'
import type { Family, Message } from './family'
import { decorate, defineAll } from './members'
import { nodeFamily } from './node/family'
import { nodeFetchFamily } from './nodeFetch/family'
import { polyfillFamily } from './polyfill/family'

/** Of a Request, a Response or the prototype of either. */
export function familyOf(message: object): Family {
  if ('textConverted' in message) return nodeFetchFamily
  const { Request, Response } = nodeGlobal
  const isNode =
    message === Response.prototype || message instanceof Response || message instanceof Request
  return isNode ? nodeFamily : polyfillFamily
}

/** Readies a message for a test, with any fields that its constructor could not set. */
export function handOut<M extends Message>(message: M, family: Family, fields: Fields = {}): M {
  return decorate(message, (each) => {
    family.fit(each)
    defineAll(each, fields)
  })
}

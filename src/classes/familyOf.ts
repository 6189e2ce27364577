import { nodeClasses } from '../platform/node'
import type { Classes } from './classes'
import type { Family, Message } from './family'
import { handOut } from './handOut'
import { decorate } from './members'
import { nodeFamily } from './node/family'
import { nodeFetchFamily } from './nodeFetch/family'
import { polyfillFamily } from './polyfill/family'

/** Of a Request, a Response or the prototype of either. */
export function familyOf(message: object): Family {
  if ('textConverted' in message) return nodeFetchFamily
  const { Request, Response } = nodeClasses()
  const isNode =
    message === Response.prototype || message instanceof Response || message instanceof Request
  return isNode ? nodeFamily : polyfillFamily
}

/** Hands out a message that was made elsewhere, and so may be of another family. */
export function handOn<M extends Message>(message: M, { isMixed }: Classes): M {
  return handOut(message, { family: familyOf(message), isMixed })
}

/** Gives a caller's Request the additions of `classes: 'auto'`, unless it has them. */
export function mixInto(request: Request): void {
  if (!Object.hasOwn(request, 'body')) decorate(request, familyOf(request).mix)
}

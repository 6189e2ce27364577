import type { Fields } from '../platform/objects'
import type { Classes } from './classes'
import type { Message } from './family'
import { decorate, setFields } from './members'

/** Readies a message for a test, with any fields that its constructor could not set. */
export function handOut<M extends Message>(
  message: M,
  { family, isMixed }: Pick<Classes, 'family' | 'isMixed'>,
  fields: Fields = {},
): M {
  return decorate(message, (each) => {
    if (isMixed) family.mix(each)
    family.fit(each)
    setFields(each, fields)
  })
}

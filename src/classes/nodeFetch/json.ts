import { decodeText, parseJson } from '../../body/decode'
import { Buffer } from '../../platform/node'
import type { Message } from '../family'
import { baseOf, isSpiedOn, readAsClass } from '../members'
import { internalsOf } from './internals'

/** Past `body` where it can, as that would add a web stream's methods for no one. */
export function readBytes(message: Message): Promise<Buffer> {
  const internals = internalsOf(message)
  if (internals.disturbed || !Buffer.isBuffer(internals.body)) return readAsClass(message, 'buffer')
  internals.disturbed = true
  return Promise.resolve(internals.body)
}

/**
 * node-fetch's error quotes `url`. Existing suites expect the one from the init there, and not
 * the request's, which we set on the instance.
 */
export function readJson(message: Message, skipsMark: boolean): Promise<unknown> {
  if (isSpiedOn(message, 'json')) return readAsClass(message, 'json')
  return readBytes(message).then((bytes) => {
    const text = skipsMark ? decodeText(bytes) : bytes.toString()
    const json = parseJson(text)
    if (json !== undefined) return json
    const base = baseOf(message)
    const url = Reflect.get(base, 'url', message)
    const Class = base.constructor as new (...args: unknown[]) => Message
    const twin =
      'method' in message
        ? new Class(url, { method: 'POST', body: text })
        : new Class(text, { url })
    return twin.json()
  })
}

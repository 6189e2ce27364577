import { decodeText, parseJson } from '../../body/decode'
import type { Message } from '../family'
import { baseOf, isSpiedOn, readAsClass } from '../members'

/**
 * node-fetch's error quotes `url`. Existing suites expect the one from the init there, and not
 * the request's, which we set on the instance.
 */
export function readJson(message: Message, skipsMark: boolean): Promise<unknown> {
  if (isSpiedOn(message, 'json')) return readAsClass(message, 'json')
  return readAsClass<Buffer>(message, 'buffer').then((bytes) => {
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

import type { Readable } from 'stream'
import { hiddenField } from '../../platform/objects'
import type { Message } from '../family'

interface Internals {
  body: unknown
  disturbed: boolean
  error: unknown
}

/** node-fetch has no public way to change a body, or to use one up without reading it whole. */
export function internalsOf(message: Message): Internals {
  return hiddenField(message, 'Body internals') as unknown as Internals
}

export function setBody(message: Message, stream: Readable | null): void {
  const internals = internalsOf(message)
  internals.body = stream
  // As its constructor does, so that a later read fails and does not wait.
  stream?.on('error', (error) => (internals.error = error))
}

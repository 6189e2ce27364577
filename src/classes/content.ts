// What a message was made from, where its class has only a stream to show for it.
import { isBinary } from '../body/source'
import { isBlob } from '../platform/blobs'
import { hiddenField, isObject } from '../platform/objects'
import type { Message } from './family'
import { CONTENT, setField } from './members'

export function rememberContent(message: Message, content: unknown): void {
  if (content !== undefined) setField(message, CONTENT, content)
}

/** Text, bytes or a Blob, or `undefined` where only the stream can tell. */
export function contentOf(message: Message): unknown {
  if (CONTENT in message) return message[CONTENT]
  const inner = hiddenField(message, 'state')?.body // Node 22 and older
  if (!isObject(inner)) return undefined
  const { source, length } = inner
  // Reading the stream, or that of a clone, takes the bytes away.
  const isIntact = isBinary(source) ? source.byteLength === length : isBlob(source)
  return typeof source === 'string' || isIntact ? source : undefined
}

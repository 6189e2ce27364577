// For a class that lacks `formData()`, or whose own gives another realm's FormData.
import { parseForm } from '../body/form'
import { isBlob, toBuffer, withBlobReaders } from '../platform/blobs'
import { testClass } from '../platform/globals'
import { entriesOf } from '../platform/jsdom'
import { show } from '../platform/show'
import type { Message } from './family'

export async function readForm(message: Message): Promise<FormData> {
  const type = message.headers.get('content-type') ?? ''
  const entries = parseForm(toBuffer(await message.arrayBuffer()), type)
  if (!entries) throw new TypeError(`The body is not a form. Its content type is ${show(type)}.`)
  const form = new (testClass('FormData'))()
  for (const [name, value] of entries) form.append(name, value)
  return form
}

export function withFileReaders(form: FormData): FormData {
  for (const [, value] of entriesOf(form)) if (isBlob(value)) withBlobReaders(value)
  return form
}

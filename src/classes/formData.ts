import { parseForm } from '../body/form'
import { testClass, toBuffer } from '../platform/blobs'
import { show } from '../platform/show'
import type { Message } from './family'

/** For a class that lacks this reader, or whose own gives another realm's FormData. */
export async function formData(this: Message): Promise<FormData> {
  const type = this.headers.get('content-type') ?? ''
  const entries = parseForm(toBuffer(await this.arrayBuffer()), type)
  if (!entries) throw new TypeError(`The body is not a form. Its content type is ${show(type)}.`)
  const form = new (testClass('FormData'))()
  for (const [name, value] of entries) form.append(name, value)
  return form
}

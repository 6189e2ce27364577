// An entry's request, in whichever way its tool has saved it.
import { URLSearchParams, type URL } from '../platform/node'
import { readBodyFile } from './content'
import { fromText, type HarRequest, type Param } from './har'
import type { Settings } from './options'
import { fromForm, toComparable, type Comparable, type FormField } from './request'

/** More than one where the entry can be read in more than one way. */
export function comparablesOf(
  url: URL,
  { postData }: HarRequest,
  settings: Settings,
): Comparable[] {
  const { text, params, mimeType = '', _file } = postData ?? {}
  const encoding = postData?._encoding ?? postData?.encoding
  const bytes = !text && _file ? readBodyFile(settings.path, _file) : fromText(text ?? '', encoding)
  const whole = toComparable(url, bytes, mimeType, settings)
  if (!params?.length || (text && (whole.form || !/form/i.test(mimeType)))) return [whole]
  // Some tools decode URL-encoded params, and others do not.
  const spellings = /multipart/i.test(mimeType) ? [String] : [String, decodeParam]
  return spellings.map((spell) => ({
    query: whole.query,
    ...fromForm(
      params.map((param) => fromParam(param, spell)),
      settings,
    ),
  }))
}

function decodeParam(text: string): string {
  return new URLSearchParams(`a=${text.replaceAll('&', '%26')}`).get('a') ?? ''
}

function fromParam(
  { name, value = '', fileName, _encoding }: Param,
  spell: (text: string) => string,
): FormField {
  if (fileName === undefined && value !== '(binary)') {
    return { name: spell(name), value: spell(value) }
  }
  return { name, content: value === '(binary)' ? undefined : fromText(value, _encoding) }
}

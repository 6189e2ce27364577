// Why a file has no entry for a call.
import { parseJson } from '../body/decode'
import { DEEPEST } from '../failures/masking'
import { describeMisses, nearestFirst } from '../failures/misses'
import { indent } from '../failures/text'
import { compare, compareJson, type Miss } from '../matching/compare'
import { isObject } from '../platform/objects'
import { showUrl } from '../platform/show'
import type { Archive } from './archive'
import { PLACEHOLDER } from './credentials'
import type { HarEntry } from './har'
import type { Settings } from './options'
import { hasFilesOf, urlOf, type Comparable } from './request'
import { flawOf } from './toReply'

const MOST_ENTRIES = 3

export function explainMiss(
  { path, redactor }: Settings,
  archive: Archive | undefined,
  call: Comparable,
): string[] {
  if (!archive) return [`${path} does not exist.`]
  const atAddress = archive.at(call)
  const entries = atAddress.length ? atAddress : archive.entries.filter(urlOf)
  if (!entries.length) return [`${path} has no entries.`]
  const compared = entries.map((entry) => ({
    entry,
    misses: missesOf(archive.comparablesOf(entry)[0], call),
  }))
  const lines = nearestFirst(compared)
    .slice(0, MOST_ENTRIES)
    .flatMap(({ entry, misses }) => [
      `${archive.entries.indexOf(entry) + 1}. ${entry.request.method.slice(0, 50)} ${showUrl(entry.request.url, { ...redactor, placeholder: '***' })}`,
      ...indent(
        misses.length ? describeMisses(misses) : [`matches, but ${flawOf(entry, false, path)}`],
      ),
    ])
  const differs = compared.some(({ misses }) => misses.length && misses.every(({ name }) => name))
  return [
    `Nearest entries in ${path}:`,
    ...indent(lines),
    ...(differs
      ? ["For a value that changes each time, give replay() { ignore: ['name'] }, or normalize."]
      : []),
  ]
}

function missesOf(saved: Comparable | undefined, call: Comparable): readonly Miss[] {
  if (!saved) return [{ field: 'postData', reason: 'cannot be read' }]
  return [
    ...compare('method', saved.method, call.method),
    ...(call.origin && saved.origin ? compare('origin', saved.origin, call.origin) : []),
    ...compare('path', saved.path, call.path),
    ...(['query', 'json', 'form', 'text'] as const).flatMap((field) =>
      compareJson(field, saved[field], call[field]),
    ),
    ...(hasFilesOf(call, saved)
      ? []
      : [{ field: 'form', reason: 'has a file with other content' }]),
  ]
}

const MOST_FIELDS = 10

/** Names the headers and the fields of a saved reply that hold a placeholder. */
export function redactedFields({ response }: HarEntry): string[] {
  const fields = new Set<string>()
  const visit = (value: unknown, path: string, depth: number): void => {
    if (typeof value === 'string' && value.includes(PLACEHOLDER)) fields.add(path || 'the body')
    if (!isObject(value) || depth > DEEPEST) return
    for (const [name, item] of Object.entries(value)) {
      visit(item, Array.isArray(value) ? `${path}[]` : path ? `${path}.${name}` : name, depth + 1)
    }
  }
  for (const header of Array.isArray(response.headers) ? response.headers : []) {
    visit(header?.value, `header ${header?.name}`, 0)
  }
  const text = response.content?.text
  if (text?.includes(PLACEHOLDER)) visit(parseJson(text) ?? text, '', 0)
  return fields.size > MOST_FIELDS ? [...[...fields].slice(0, MOST_FIELDS), '…'] : [...fields]
}

// Why a file has no entry for a call.
import type { Call } from '../call/call'
import { describeMisses, nearestFirst } from '../failures/misses'
import { indent, NO_PAINT } from '../failures/text'
import { compare, compareJson, type Miss } from '../matching/compare'
import { showUrl } from '../platform/show'
import { plainPath } from '../platform/url'
import type { Archive, Listed, ReplayQuery } from './archive'
import type { Settings } from './options'
import { hasFilesOf } from './request'
import { flawOf } from './toReply'

const MOST_ENTRIES = 3

export function explainMiss(
  { path, redactor }: Settings,
  archive: Archive | undefined,
  call: Call,
  query: ReplayQuery,
): string[] {
  if (!archive) return [`${path} does not exist.`]
  const entries = archive.byAddress.get(query.address) ?? [...archive.byAddress.values()].flat()
  if (!entries.length) return [`${path} has no entries.`]
  const compared = entries.map((listed) => ({
    listed,
    misses: missesOf(archive, listed, call, query),
  }))
  const lines = nearestFirst(compared)
    .slice(0, MOST_ENTRIES)
    .flatMap(({ listed: { entry, index }, misses }) => [
      `${index + 1}. ${entry.request.method.slice(0, 50)} ${showUrl(entry.request.url, { ...redactor, placeholder: '***' })}`,
      ...indent(
        misses.length
          ? describeMisses(misses, undefined, NO_PAINT)
          : [`matches, but ${flawOf(entry, false, path)}`],
      ),
    ])
  const differs = compared.some(({ misses }) => misses.length && misses.every(({ name }) => name))
  return [
    `Nearest entries in ${path}:`,
    ...indent(lines),
    ...(differs ? ["For a value that changes each time, give replay() { ignore: ['name'] }."] : []),
  ]
}

function missesOf(
  archive: Archive,
  listed: Listed,
  call: Call,
  query: ReplayQuery,
): readonly Miss[] {
  const [saved] = archive.comparables(listed)
  if (!saved) return [{ field: 'postData', reason: 'cannot be read' }]
  return [
    ...compare('method', listed.entry.request.method.toUpperCase(), call.method.toUpperCase()),
    ...(query.origin && listed.origin ? compare('origin', listed.origin, query.origin) : []),
    ...compare('path', plainPath(listed.url), plainPath(call.url)),
    ...(['query', 'json', 'form', 'text'] as const).flatMap((field) =>
      compareJson(field, saved[field], query[field]),
    ),
    ...(hasFilesOf(query, saved)
      ? []
      : [{ field: 'form', reason: 'has a file with other content' }]),
  ]
}

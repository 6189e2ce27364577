// Explains why a file has no entry for a call.
import { describeMisses, isNearMiss, nearestFirst } from '../../failures/misses'
import { indent } from '../../failures/text'
import { compare, compareJson, type Miss } from '../../matching/compare'
import { showUrl } from '../../text/show'
import { PLACEHOLDER, type HarEntry, type Owner } from '../har/har'
import { entriesOwnedBy } from '../har/owner'
import { whyUnusable } from '../har/toReply'
import { KEEP_ADVICE } from '../redact/credentials'
import type { Settings } from '../settings'
import type { Archive } from './archive'
import type { LoadedFile } from './playback'
import { hasFilesOf, urlOf, type Comparable } from './request'

const MAX_ENTRIES = 3

/** Returns the section "Nearest entries" of the error for a call that has no entry. */
export function explainMiss(
  { path, redactor }: Settings,
  { exists, all: archive }: LoadedFile,
  call: Comparable,
  owner: Owner,
): string[] {
  if (!exists) return [`${path} does not exist.`]
  const compareWith = (entry: HarEntry): { entry: HarEntry; misses: readonly Miss[] } => ({
    entry,
    misses: missesOf(archive, entry, call),
  })
  const atAddress = archive.at(call)
  const entries = atAddress.length ? atAddress : archive.entries.filter(urlOf)
  if (!entries.length) return [`${path} has no entries.`]
  const ownNearMisses = entriesOwnedBy(owner, archive.entries)
    .filter(urlOf)
    .map(compareWith)
    .filter(({ entry, misses }) => atAddress.includes(entry) || isNearMiss(misses))
  const others = entries
    .filter((entry) => !ownNearMisses.some((own) => own.entry === entry))
    .map(compareWith)
  const compared = [...nearestFirst(ownNearMisses), ...nearestFirst(others)]
  const nearest = compared.slice(0, MAX_ENTRIES)
  const lines = nearest.flatMap(({ entry, misses }) => [
    `${archive.entries.indexOf(entry) + 1}. ${entry.request.method.slice(0, 50)} ${showUrl(entry.request.url, { ...redactor, placeholder: '***' })}`,
    ...indent(
      misses.length ? describeMisses(misses) : [`matches, but ${whyUnusable(entry, false, path)}`],
    ),
  ])
  const differs = compared.some(({ misses }) => misses.length && misses.every(({ name }) => name))
  return [
    `Nearest entries in ${path}:`,
    ...indent(lines),
    ...(nearest[0]?.misses.some(hasPlaceholder)
      ? [
          `${PLACEHOLDER} stands for a value that was treated as a secret, and that may be why this differs. ${KEEP_ADVICE}`,
        ]
      : []),
    ...(differs
      ? ["For a value that changes each time, give replay() { ignore: ['name'] }, or normalize."]
      : []),
  ]
}

function hasPlaceholder({ expected, received }: Miss): boolean {
  return JSON.stringify([expected, received]).includes(PLACEHOLDER)
}

function missesOf(archive: Archive, entry: HarEntry, call: Comparable): readonly Miss[] {
  const [saved] = archive.comparablesOf(entry)
  if (!saved) return [{ field: 'postData', reason: 'cannot be read' }]
  return [
    ...compare('method', saved.method, call.method),
    ...(archive.fitsOrigin(saved.origin, call.origin)
      ? []
      : compare('origin', saved.origin, call.origin)),
    ...compare('path', saved.path, call.path),
    ...(['query', 'json', 'form', 'text'] as const).flatMap((field) =>
      compareJson(field, saved[field], call[field]),
    ),
    ...(hasFilesOf(call, saved)
      ? []
      : [{ field: 'form', reason: 'has a file with other content' }]),
  ]
}

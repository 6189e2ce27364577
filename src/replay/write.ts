// Puts new entries into a file, and leaves every other letter of it as it was.
import { Buffer } from '../platform/node'
import { Archive, listEntries, type ReplayQuery } from './archive'
import { headerOf, type HarEntry } from './har'
import { splitEntries } from './jsonText'
import { withLock, writeAtomically } from './lock'
import type { Settings } from './options'
import { LARGEST_FILE, readHar, tooLarge } from './read'
import { isSameResponse } from './toEntry'
import { flawOf, isConditional } from './toReply'

const creator = { name: 'jest-fetch-mock', version: '5' }
const EMPTY = `${JSON.stringify({ log: { version: '1.2', creator, entries: [] } }, null, 2).replace('[]', '[\n    ]')}\n`

interface Line {
  text: string
  entry: HarEntry
}

/** What has been recorded for one request to one file, by all the tests of a test file. */
export interface Takes {
  /** Its entries so far, dropped ones too. Each stays as it is if the same is recorded again. */
  earlier: Line[]
  /** How many entries each test has made. The file keeps enough for the one that made most. */
  counts: Map<unknown, number>
}

/** The texts of a file's entries, in the order that they have had. */
const orders = new Map<string, string[]>()

/** Makes `fresh` the first entries for the request. */
export function writeEntries(
  settings: Settings,
  query: ReplayQuery,
  fresh: HarEntry[],
  takes: Takes,
): void {
  withLock(settings.path, (target) => {
    const { text, entries } = readHar(target) ?? { text: EMPTY, entries: [] }
    const { before, entries: texts, after } = splitEntries(text)
    const asksIfChanged = fresh.some(({ request }) =>
      isConditional((name) => headerOf(request, name)),
    )
    const own = new Archive(listEntries(entries), settings)
      .find(query)
      .filter(({ entry }) => !flawOf(entry, asksIfChanged, settings.path))
    const current = own.map(({ entry, index }) => ({ entry, text: texts[index]! }))
    const earlier = [...current, ...takes.earlier.slice(current.length)]
    takes.earlier = earlier

    const made = fresh.map((entry, place) => {
      const same = earlier[place]
      return same && isSameResponse(same.entry, entry)
        ? same.text
        : `\n${JSON.stringify(entry, null, 2)}`.replaceAll('\n', '\n      ')
    })
    const length = settings.record === 'all' ? Math.max(...takes.counts.values()) : Infinity
    const wantedTexts = [...made, ...current.slice(made.length, length).map(({ text }) => text)]

    const replaced = new Map(own.map(({ index }, place) => [index, wantedTexts[place]]))
    const kept = texts.flatMap((text, index) =>
      replaced.has(index) ? (replaced.get(index) ?? []) : text,
    )
    const order = [...new Set([...(orders.get(target) ?? []), ...texts])]
    orders.set(target, order)
    const result =
      before +
      wantedTexts
        .slice(own.length)
        .reduce((list, text) => putBack(list, text, order), kept)
        .join(',') +
      after
    if (Buffer.byteLength(result) > LARGEST_FILE) throw tooLarge(target)
    if (result !== text) writeAtomically(target, result)
  })
}

/** A new entry goes last. One that was dropped earlier in this run goes back to its place. */
function putBack(list: string[], text: string, order: string[]): string[] {
  const place = order.indexOf(text)
  const followers = new Set(place < 0 ? [] : order.slice(place + 1))
  const next = list.findIndex((other) => followers.has(other))
  return next < 0 ? [...list, text] : [...list.slice(0, next), text, ...list.slice(next)]
}

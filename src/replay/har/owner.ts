// Identifies the test or hook that an entry belongs to.
import { addToList } from '../../platform/lists'
import type { HarEntry, Owner } from './har'

export function ownerOf(entry: HarEntry): Owner | undefined {
  return typeof entry?._test?.file === 'string' ? entry._test : undefined
}

export function belongsTo(entry: HarEntry, { file, name, hook, block }: Owner): boolean {
  const saved = entry?._test
  return (
    saved?.name === name && saved?.file === file && saved.hook === hook && saved.block === block
  )
}

function keyOfOwner(owner: Owner | undefined): string {
  return owner ? JSON.stringify([owner.file, owner.name, owner.hook, owner.block]) : ''
}

// Every test looks for its entries in the same list, which would take quadratic time without this.
const entriesByOwner = new WeakMap<HarEntry[], Map<string, HarEntry[]>>()

/** Returns an owner's entries, or for `undefined` the entries that name no owner. */
export function entriesOwnedBy(owner: Owner | undefined, all: HarEntry[]): HarEntry[] {
  let lists = entriesByOwner.get(all)
  if (!lists) {
    lists = new Map<string, HarEntry[]>()
    for (const entry of all) addToList(lists, keyOfOwner(ownerOf(entry)), entry)
    entriesByOwner.set(all, lists)
  }
  return lists.get(keyOfOwner(owner)) ?? []
}

export function describeOwner({ file, name, hook, block }: Owner): string {
  const quote = (text: unknown): string => JSON.stringify(String(text).slice(0, 100))
  if (name !== undefined) return `the test ${quote(name)}`
  return `${hook ? `the ${hook} of` : 'a call outside the tests of'} ${quote(block || file)}`
}

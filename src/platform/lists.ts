/** An order that is the same in every locale. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : +(a > b)
}

export function addToList<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}

export const MOST_KEPT = 100

/** Drops the middle of a long list, so that it never holds much. */
export function keepHeadAndTail<Item>(items: Item[]): Item[] {
  items.splice(MOST_KEPT / 2, items.length - MOST_KEPT)
  return items
}

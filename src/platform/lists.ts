/** Compares text in an order that is the same in every locale. */
export function byText(a: string, b: string): number {
  if (a < b) return -1
  return a > b ? 1 : 0
}

export function addToList<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}

export const MAX_LIST_LENGTH = 100

/** Drops the middle of a long list, to bound its size. */
export function keepHeadAndTail<Item>(items: Item[]): Item[] {
  items.splice(MAX_LIST_LENGTH / 2, items.length - MAX_LIST_LENGTH)
  return items
}

/** Maps each name to its value, or to a list of values if the name repeats. */
export function group(entries: Iterable<readonly [string, unknown]>): Map<string, unknown> {
  const lists = new Map<string, unknown[]>()
  for (const [name, value] of entries) addToList(lists, name, value)
  return new Map([...lists].map(([name, list]) => [name, list.length > 1 ? list : list[0]]))
}

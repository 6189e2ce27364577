/** An order that is the same in every locale. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : +(a > b)
}

export function addToList<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}

export const MAX_LIST_LENGTH = 100

/** Drops the middle of a long list, so that it never holds much. */
export function keepHeadAndTail<Item>(items: Item[]): Item[] {
  items.splice(MAX_LIST_LENGTH / 2, items.length - MAX_LIST_LENGTH)
  return items
}

/** Each name with its value, or with the list of them when it repeats. */
export function group(entries: Iterable<readonly [string, unknown]>): Map<string, unknown> {
  const lists = new Map<string, unknown[]>()
  for (const [name, value] of entries) addToList(lists, name, value)
  return new Map([...lists].map(([name, list]) => [name, list.length > 1 ? list : list[0]]))
}

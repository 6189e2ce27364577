/** An order that is the same in every locale. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : +(a > b)
}

export function addToList<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}

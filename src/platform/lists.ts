/** An order that is the same in every locale. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : +(a > b)
}

export function addToList<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}

const KEPT_AT_EACH_END = 50

/** A list that lets its middle go, so that it never holds much. */
export class HeadAndTail<Item> {
  readonly items: Item[] = []
  /** How many there have been. */
  count = 0

  add(item: Item): void {
    this.count++
    if (this.items.push(item) > 3 * KEPT_AT_EACH_END) {
      this.items.splice(KEPT_AT_EACH_END, KEPT_AT_EACH_END)
    }
  }
}

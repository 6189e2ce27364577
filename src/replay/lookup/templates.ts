// Text with placeholders in it, as a template for the text that a call sends.
import { addToList } from '../../platform/lists'
import { isObject } from '../../platform/objects'
import { isSecretName, isSuspectName } from '../../platform/secretNames'
import { PLACEHOLDERS } from '../har/har'
import { isWordsAndNumbers, SHORTEST_SECRET } from '../redact/credentials'

/** Whether the text is the template with at least so many characters in the place of each placeholder. */
export function fitsAround(template: string, text: string, least: number): boolean {
  const [first = '', ...rest] = template.split(PLACEHOLDERS)
  const last = rest.pop()
  if (last === undefined || !text.startsWith(first) || !text.endsWith(last)) return false
  let end = first.length
  for (const part of rest) {
    const at = text.indexOf(part, end + least)
    if (at < 0) return false
    end = at + part.length
  }
  return end + least <= text.length - last.length
}

export function equalsExceptSecrets(
  saved: unknown,
  sent: unknown,
  shortest: number,
  name = '',
): boolean {
  if (isObject(saved) && isObject(sent)) {
    const names = Object.keys(saved)
    return (
      names.length === Object.keys(sent).length &&
      names.every(
        (key) =>
          Object.hasOwn(sent, key) && equalsExceptSecrets(saved[key], sent[key], shortest, key),
      )
    )
  }
  if (saved === sent) return true
  if (typeof saved !== 'string' || (typeof sent !== 'string' && typeof sent !== 'number')) {
    return false
  }
  // Under such a name any value may stand in, as a dummy key does in CI.
  const least = isSecretName(name) || isSuspectName(name) || /[<=]/.test(saved) ? 0 : shortest
  return fitsAround(saved, String(sent), least) || fitsAround(String(sent), saved, 1)
}

// Matches "archive/…", "…/items" and "…/17", where one end is an ordinary path segment.
const PLAIN_SEGMENT_AT_END = /^[a-z_-]{3,}\/|\/([a-z_-]{3,}|\d+)$/

/** Whether a path fits with a value that has a slash in it. `/carts/<token>/items` is no such value in `/carts/REDACTED`. */
export function fitsAcrossSlashes(template: string, path: string, listed: string[]): boolean {
  if (!fitsAround(template, path, SHORTEST_SECRET)) return false
  const parts = template.split(PLACEHOLDERS)
  const value = path.slice(parts[0]!.length, path.length - parts.at(-1)!.length)
  if (listed.includes(value)) return true
  // Format 2 took some words and numbers for a credential, if there were at least two digits.
  if (isWordsAndNumbers(value)) return value.length >= 16 && /\d.*\d/.test(value)
  return !PLAIN_SEGMENT_AT_END.test(value)
}

// So much of each end of a template is enough to tell it from most others.
const END_LENGTH = 300

/** Finds the few templates that a text may fit, by what comes before the first placeholder and after the last. */
export class TemplateIndex<Item> {
  private readonly order = new Map<Item, number>()
  private readonly lengths = new Map<string, [start: number, end: number]>()
  private readonly byEnds = new Map<string, Item[]>()

  add(template: string, item: Item): void {
    const [first = '', ...rest] = template.split(PLACEHOLDERS)
    // A number in JSON has gained quotes with its placeholder.
    const start = first.replace(/"$/, '').slice(0, END_LENGTH)
    const end = (rest.at(-1) ?? '').replace(/^"/, '').slice(-END_LENGTH)
    if (!this.order.has(item)) this.order.set(item, this.order.size)
    this.lengths.set(`${start.length} ${end.length}`, [start.length, end.length])
    addToList(this.byEnds, `${start}\n${end}`, item)
  }

  /** Gives the items whose template the text may fit, in the order in which they were added. */
  candidates(text: string): Item[] {
    const found = [...this.lengths.values()].flatMap(
      ([start, end]) =>
        this.byEnds.get(`${text.slice(0, start)}\n${text.slice(text.length - end)}`) ?? [],
    )
    return [...new Set(found)].sort((a, b) => this.order.get(a)! - this.order.get(b)!)
  }
}

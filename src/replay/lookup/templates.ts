// Matches the text that a call sends against saved text that contains placeholders.
import { addToList } from '../../platform/lists'
import { isObject } from '../../platform/objects'
import { isSecretName, isSuspectName } from '../../text/secretNames'
import { PLACEHOLDERS } from '../har/har'
import { isWordsAndNumbers, SHORTEST_SECRET } from '../redact/credentials'

/**
 * Whether the text fits the template,
 * with at least the given number of characters for each placeholder.
 */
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

/**
 * Compares two values deeply, and lets a placeholder stand for a secret. `shortest` is the minimum
 * length of such a secret, and `name` is the key that the values are under, or a secret one above it.
 */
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
          Object.hasOwn(sent, key) &&
          equalsExceptSecrets(saved[key], sent[key], shortest, isSecretName(name) ? name : key),
      )
    )
  }
  if (saved === sent) return true
  if (typeof saved !== 'string' || (typeof sent !== 'string' && typeof sent !== 'number')) {
    return false
  }
  // Under a secret name any value matches, such as a dummy key in CI.
  const least = isSecretName(name) || isSuspectName(name) || /[<=]/.test(saved) ? 0 : shortest
  return fitsAround(saved, String(sent), least) || fitsAround(String(sent), saved, 1)
}

// Matches "archive/…", "…/items" and "…/17", where one end is an ordinary path segment.
const PLAIN_SEGMENT_AT_END = /^[a-z_-]{3,}\/|\/([a-z_-]{3,}|\d+)$/

/**
 * Whether a path matches with a value that contains a slash.
 * `/carts/<token>/items` must not match `/carts/REDACTED`.
 */
export function fitsAcrossSlashes(template: string, path: string, listed: string[]): boolean {
  if (!fitsAround(template, path, SHORTEST_SECRET)) return false
  const parts = template.split(PLACEHOLDERS)
  const value = path.slice(parts[0]!.length, path.length - parts.at(-1)!.length)
  if (listed.includes(value)) return true
  // Format 2 mistook some words and numbers for credentials if they had at least two digits.
  if (isWordsAndNumbers(value)) return value.length >= 16 && /\d.*\d/.test(value)
  return !PLAIN_SEGMENT_AT_END.test(value)
}

// This many characters at each end of a template are enough to distinguish it from most others.
const END_LENGTH = 300

/**
 * Finds the few templates that a text may fit, by what comes before the first placeholder and after
 * the last.
 */
export class TemplateIndex<Item> {
  private readonly order = new Map<Item, number>()
  private readonly lengths = new Map<string, [start: number, end: number]>()
  private readonly byEnds = new Map<string, Item[]>()

  add(template: string, item: Item): void {
    const [first = '', ...rest] = template.split(PLACEHOLDERS)
    // A JSON number gains quotes when a placeholder replaces it.
    const start = first.replace(/"$/, '').slice(0, END_LENGTH)
    const end = (rest.at(-1) ?? '').replace(/^"/, '').slice(-END_LENGTH)
    if (!this.order.has(item)) this.order.set(item, this.order.size)
    this.lengths.set(`${start.length} ${end.length}`, [start.length, end.length])
    addToList(this.byEnds, `${start}\n${end}`, item)
  }

  /** Returns the items whose template the text may fit, in the order in which they were added. */
  candidates(text: string): Item[] {
    const found = [...this.lengths.values()].flatMap(
      ([start, end]) =>
        this.byEnds.get(`${text.slice(0, start)}\n${text.slice(text.length - end)}`) ?? [],
    )
    return [...new Set(found)].sort((a, b) => this.order.get(a)! - this.order.get(b)!)
  }
}

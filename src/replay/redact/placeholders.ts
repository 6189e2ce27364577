// Numbers the placeholders so that different secrets stay different: within a test, the second
// value under a name is REDACTED-2.
import { plainName } from '../../text/names'
import { PLACEHOLDER, PLACEHOLDERS } from '../har/har'

/** Assigns a placeholder to each secret value in a session. */
export class Placeholders {
  /** For each name, the numbers in use, from 1, with their values. */
  private readonly taken: Map<string, Map<number, string>>
  /** The number of each value under each name. */
  private readonly numbers: Map<string, number>
  /** The number that each value got first, and whether that was in a reply. */
  private readonly first: Map<string, { number: number; isFromReply: boolean }>

  /** The placeholder of each value that has no name. */
  private readonly unnamed: Map<string, string>

  /** Starts with a copy of the numbers in `earlier`. */
  constructor(earlier?: Placeholders) {
    this.taken = new Map(
      [...(earlier?.taken ?? [])].map(([name, values]) => [name, new Map(values)]),
    )
    this.numbers = new Map(earlier?.numbers)
    this.first = new Map(earlier?.first)
    this.unnamed = new Map(earlier?.unnamed)
  }

  /** A request's own secret gets no number, because the test sends the real one on replay too. */
  assign(name: string, value: string, isInReply: boolean): string {
    // A value that is already a placeholder stays, because some text is searched twice.
    if (value.match(PLACEHOLDERS)?.[0] === value) return value
    const plain = plainName(name)
    const taken = this.taken.get(plain) ?? new Map<number, string>()
    const first = this.first.get(value)
    const number = this.numbers.get(`${plain} ${value}`) ?? freeNumber(taken, first?.number)
    this.taken.set(plain, taken.set(number, value))
    this.numbers.set(`${plain} ${value}`, number)
    if (!first) this.first.set(value, { number, isFromReply: isInReply })
    if (isInReply) return spell(number)
    return first?.isFromReply ? spell(first.number) : PLACEHOLDER
  }

  has(value: string): boolean {
    return this.first.has(value)
  }

  /** Returns the placeholder for a known secret that has no name, as in a path. */
  of(value: string): string {
    const first = this.first.get(value)
    // On replay the test sends back what the reply gave it, so that number must stay.
    return first?.isFromReply ? spell(first.number) : this.ofUnique(value, '', first?.number)
  }

  /**
   * Returns a placeholder that no other unnamed value has, and that does not yet occur in the text.
   */
  ofUnique(value: string, text: string, preferred = 1): string {
    const known = this.unnamed.get(value)
    if (known) return known
    const inUse = new Set([...this.unnamed.values(), ...(text.match(PLACEHOLDERS) ?? [])])
    let number = preferred
    while (inUse.has(spell(number))) number++
    this.unnamed.set(value, spell(number))
    return spell(number)
  }
}

/** A value keeps its number from name to name, unless another value has that number there. */
function freeNumber(taken: Map<number, string>, wanted: number | undefined): number {
  if (wanted !== undefined && !taken.has(wanted)) return wanted
  let number = taken.size + 1
  while (taken.has(number)) number++
  return number
}

function spell(number: number): string {
  return number > 1 ? `${PLACEHOLDER}-${number}` : PLACEHOLDER
}

// Matches text with variable parts in linear time. A RegExp would backtrack.

export type Part =
  | { kind: 'text'; text: string }
  /** One or more characters of a segment, as few as possible. */
  | { kind: 'param'; name: string }
  /** Any characters, as many as possible. */
  | { kind: 'wildcard'; name: string }
  /** Makes the given number of following parts optional as a group. */
  | { kind: 'optional'; count: number }

/** Returns `fits(i, j)`: do the parts from `i` match the text from `j`? */
function solve(parts: Part[], text: string): (part: number, at: number) => boolean {
  const width = text.length + 1
  const table = new Uint8Array((parts.length + 1) * width)
  const fits = (part: number, at: number): boolean =>
    at <= text.length && table[part * width + at] === 1
  const fitsHere = (part: Part, index: number, at: number): boolean => {
    const next = index + 1
    switch (part.kind) {
      case 'text':
        return fits(next, at + part.text.length) && text.startsWith(part.text, at)
      case 'param':
        return text[at] !== '/' && (fits(next, at + 1) || fits(index, at + 1))
      case 'wildcard':
        return fits(next, at) || fits(index, at + 1)
      case 'optional':
        return fits(next, at) || fits(next + part.count, at)
    }
  }
  // The table is filled from the end, where no parts match no text.
  table[parts.length * width + text.length] = 1
  for (let index = parts.length - 1; index >= 0; index--) {
    for (let at = text.length; at >= 0; at--) {
      if (fitsHere(parts[index]!, index, at)) table[index * width + at] = 1
    }
  }
  return fits
}

export function fitsTemplate(parts: Part[], text: string): boolean {
  return solve(parts, text)(0, 0)
}

/** Returns the name and value of each variable part in a matching text. */
export function valuesIn(parts: Part[], text: string): [string, string][] {
  const fits = solve(parts, text)
  const values: [string, string][] = []
  let index = 0
  let at = 0
  while (index < parts.length) {
    const part = parts[index]!
    index++
    if (part.kind === 'text') at += part.text.length
    else if (part.kind === 'optional') index += fits(index, at) ? 0 : part.count
    else {
      let end = part.kind === 'param' ? at + 1 : text.length
      while (!fits(index, end)) end += part.kind === 'param' ? 1 : -1
      values.push([part.name, text.slice(at, end)])
      at = end
    }
  }
  return values
}

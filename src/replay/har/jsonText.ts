// Finds what JSON.parse does not report: the positions of values and errors in JSON text.

import { endOf, jsonTokens } from '../../text/jsonTokens'

/**
 * Returns the position of the first invalid character. V8 omits it from some messages. In that case
 * this searches for the longest prefix whose only error is that it ends too soon.
 */
export function placeOfError(text: string): number {
  const known = placeInMessage(text)
  if (known !== undefined) return known
  let good = 0
  let bad = text.length
  while (bad - good > 1) {
    const middle = (good + bad) >> 1
    if (placeInMessage(text.slice(0, middle)) === middle) good = middle
    else bad = middle
  }
  return good
}

// Matches "Unexpected end of JSON input" from V8, and "Unexpected EOF" from Bun.
const ENDS_TOO_SOON = /end of JSON input$|EOF$/
// Captures 12 in "… at position 12 (line 1 column 13)".
const POSITION = /at position (\d+)( \(line .*\))?$/

/**
 * Returns the position where the parser stops, or the text's length if the text is a valid prefix.
 */
function placeInMessage(text: string): number | undefined {
  try {
    JSON.parse(text)
    return text.length
  } catch (error) {
    const { message } = error as Error
    if (ENDS_TOO_SOON.test(message)) return text.length
    const [, position] = POSITION.exec(message) ?? []
    return position ? Number(position) : undefined
  }
}

export interface Spliced {
  before: string
  /** Each entry's text includes the white space around it. */
  entries: string[]
  after: string
}

/** Splits a valid HAR file around its entries, so that their text can be preserved exactly. */
export function splitEntries(text: string): Spliced {
  /** The last key seen at each depth. */
  const keys: string[] = []
  const entries: string[] = []
  let depth = 0
  let listStart: number | undefined
  let entryStart = 0
  for (const token of jsonTokens(text)) {
    if (token.kind === 'key') keys[depth] = token.text
    if (token.kind !== 'punctuation') continue
    const isInList = listStart !== undefined && depth === 3
    if (isInList && token.text === ']') {
      const last = text.slice(entryStart, token.start).trimEnd()
      if (last) entries.push(last)
      const after = text.slice(entryStart + last.length)
      return { before: text.slice(0, listStart), entries, after }
    }
    if (isInList && token.text === ',') {
      entries.push(text.slice(entryStart, token.start))
      entryStart = endOf(token)
    }
    if (token.text === '[' && depth === 2 && keys[1] === '"log"' && keys[2] === '"entries"') {
      listStart = endOf(token)
      entryStart = listStart
    }
    if ('{['.includes(token.text)) depth++
    if ('}]'.includes(token.text)) depth--
  }
  throw new Error('log.entries is spelled with escapes, so nothing can be added to it.')
}

/** Sets a number in `log`. A new key goes on a line before `entries`, with the same indentation. */
export function withLogField(pieces: Spliced, key: string, value: number): Spliced {
  const field = `"${key}": ${value}`
  const existing = new RegExp(`"${key}"\\s*:\\s*("[^"\\\\]*"|[\\w.+-]+)`)
  const { before, after } = pieces
  if (existing.test(before)) return { ...pieces, before: before.replace(existing, field) }
  if (existing.test(after)) return { ...pieces, after: after.replace(existing, field) }
  const at = before.lastIndexOf('"entries"')
  const indentation = before.slice(before.slice(0, at).trimEnd().length, at)
  return { ...pieces, before: `${before.slice(0, at)}${field},${indentation}${before.slice(at)}` }
}

// JSON as text, for what JSON.parse cannot tell: where a value stands, and where an error does.

// Long strings are stepped over by hand, as a RegExp would run out of stack on them.
const NEXT_JSON_TOKEN =
  /[ \t\r\n]*("|[{}[\]:,]|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)?/y

interface Token {
  /** This is the token's first character. It is empty at the end, and for what is not JSON. */
  character: string
  start: number
  end: number
}

function tokenAt(text: string, from: number): Token {
  NEXT_JSON_TOKEN.lastIndex = from
  const [, token = ''] = NEXT_JSON_TOKEN.exec(text) ?? []
  const start = NEXT_JSON_TOKEN.lastIndex - token.length
  if (token !== '"') return { character: token.charAt(0), start, end: NEXT_JSON_TOKEN.lastIndex }
  let end = start + 1
  while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1
  return { character: '"', start, end: end + 1 }
}

/**
 * Gives the place of the first character that is not JSON. V8 leaves it out of some messages, and
 * then this looks for the longest start of the text that has no error but for ending too soon.
 */
export function placeOfError(text: string): number {
  const known = placeInMessage(text)
  if (known !== undefined) return known
  let [good, bad] = [0, text.length]
  while (bad - good > 1) {
    const middle = (good + bad) >> 1
    if (placeInMessage(text.slice(0, middle)) === middle) good = middle
    else bad = middle
  }
  return good
}

/** Gives where the parser stops, which is the text's length if all that is there is right. */
function placeInMessage(text: string): number | undefined {
  try {
    JSON.parse(text)
    return text.length
  } catch (error) {
    const { message } = error as Error
    if (/end of JSON input$|EOF$/.test(message)) return text.length
    const [, position] = /at position (\d+)( \(line .*\))?$/.exec(message) ?? []
    return position ? Number(position) : undefined
  }
}

export interface Spliced {
  before: string
  /** Each entry's text includes the white space around it. */
  entries: string[]
  after: string
}

/** Cuts a valid HAR file around its entries, so that those can be kept letter for letter. */
export function splitEntries(text: string): Spliced {
  /** The last string seen at each depth, which before a bracket is its key. */
  const keys: string[] = []
  const entries: string[] = []
  let [depth, listStart, entryStart] = [0, -1, -1]
  for (let from = 0; ;) {
    const { character, start, end } = tokenAt(text, from)
    if (!character) {
      throw new Error('log.entries is spelled with escapes, so nothing can be added to it.')
    }
    if (listStart >= 0 && depth === 3 && (character === ',' || character === ']')) {
      if (from > entryStart) entries.push(text.slice(entryStart, character === ',' ? start : from))
      if (character === ']') {
        return { before: text.slice(0, listStart), entries, after: text.slice(from) }
      }
      entryStart = end
    }
    if (character === '"' && depth < 3) keys[depth] = text.slice(start, end)
    if (character === '[' && depth === 2 && keys[1] === '"log"' && keys[2] === '"entries"') {
      listStart = entryStart = end
    }
    depth += '{['.includes(character) ? 1 : '}]'.includes(character) ? -1 : 0
    from = end
  }
}

// JSON as text, for what JSON.parse cannot tell: where a value stands, and where an error does.
import { parseJson } from '../body/decode'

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

// What may follow in each state. `v` is any value but an object or a list.
const NEXT = {
  value: 'v{[',
  firstItem: 'v{[]',
  key: '"',
  firstKey: '"}',
  colon: ':',
  inList: ',]',
  inObject: ',}',
  end: '',
}

/** Gives the place of the first thing that is not JSON. */
export function placeOfError(text: string): number {
  const open: string[] = []
  for (let [state, from] = ['value' as keyof typeof NEXT, 0]; ;) {
    const { character, start, end } = tokenAt(text, from)
    const isKey = state === 'key' || state === 'firstKey'
    const kind = !character || isKey || '{}[]:,'.includes(character) ? character : 'v'
    if (
      !kind ||
      !NEXT[state].includes(kind) ||
      (character === '"' && !isString(text.slice(start, end)))
    ) {
      return start
    }
    if (kind === '{' || kind === '[') open.push(kind)
    if (kind === '}' || kind === ']') open.pop()
    const inside = open.at(-1)
    if (kind === '{' || kind === '[') state = kind === '{' ? 'firstKey' : 'firstItem'
    else if (kind === '"') state = 'colon'
    else if (kind === ':' || kind === ',') state = kind === ',' && inside === '{' ? 'key' : 'value'
    else state = inside === '{' ? 'inObject' : inside ? 'inList' : 'end'
    from = end
  }
}

function isString(token: string): boolean {
  return typeof parseJson(token) === 'string'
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

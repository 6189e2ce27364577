// Reads JSON as text, so that values can be changed while the rest keeps its spelling. It skips
// what it does not know, so it also works on JSON that is truncated or embedded in other text.

export interface JsonToken {
  kind: 'key' | 'string' | 'number' | 'punctuation'
  /** The token as it is spelled. A key does not include its colon. */
  text: string
  start: number
}

// Matches an opening quote, a GraphQL key such as `name` in `name: "…"`, a number,
// a bracket or a comma.
const TOKEN_START = /"|\b(\w{1,100})(?=:\s*")|(-?\d[\d.eE+-]*)|[{}[\],]/g
const COLON = /\s*:/y

export function* jsonTokens(text: string): Generator<JsonToken> {
  for (let token = tokenFrom(text, 0); token; token = tokenFrom(text, endOf(token))) yield token
}

export function endOf({ start, text }: JsonToken): number {
  return start + text.length
}

function tokenFrom(text: string, from: number): JsonToken | undefined {
  TOKEN_START.lastIndex = from
  const match = TOKEN_START.exec(text)
  if (!match) return undefined
  const { 0: found, 1: bareKey, 2: number, index: start } = match
  if (bareKey) return { kind: 'key', text: found, start }
  if (found !== '"') return { kind: number ? 'number' : 'punctuation', text: found, start }

  // A regular expression would run out of stack on a long string.
  let end = start + 1
  while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1
  COLON.lastIndex = end + 1
  return { kind: COLON.test(text) ? 'key' : 'string', text: text.slice(start, end + 1), start }
}

/** Returns the text that a key or a string stands for. */
export function unquoteJson(token: string): string {
  if (!token.startsWith('"')) return token
  if (!token.includes('\\')) return token.slice(1, -1)
  try {
    return JSON.parse(token) as string
  } catch {
    return token.slice(1, -1)
  }
}

export interface JsonVisitor<Key> {
  /** Returns what stands for a key in the path. */
  key(name: string): Key
  /**
   * Returns the new text of a string or a number. The path has `undefined` for an item of a list.
   */
  value(token: string, path: (Key | undefined)[]): string
  endOfObject?(): void
}

/** Lets the visitor replace each string and number in JSON text. The rest keeps its spelling. */
export function replaceJsonValues<Key>(text: string, visitor: JsonVisitor<Key>): string {
  if (!text.includes('"')) return text
  const path: (Key | undefined)[] = [undefined]
  let result = ''
  let copied = 0
  for (const token of jsonTokens(text)) {
    if (token.kind === 'key') {
      path[path.length - 1] = visitor.key(unquoteJson(token.text))
    } else if (token.text === '{' || token.text === '[') {
      path.push(undefined)
    } else {
      if (token.kind !== 'punctuation') {
        result += text.slice(copied, token.start) + visitor.value(token.text, path)
        copied = endOf(token)
      }
      if ((token.text === '}' || token.text === ']') && path.length > 1) path.pop()
      if (token.text === '}') visitor.endOfObject?.()
      path[path.length - 1] = undefined
    }
  }
  return result + text.slice(copied)
}

/** Applies a change to each stretch of text that is outside quotes. */
export function replaceOutsideStrings(text: string, change: (stretch: string) => string): string {
  let result = ''
  let copied = 0
  for (const token of jsonTokens(text)) {
    if (!token.text.startsWith('"')) continue
    result += change(text.slice(copied, token.start)) + token.text
    copied = endOf(token)
  }
  return result + change(text.slice(copied))
}

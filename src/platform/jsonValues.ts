// Changes the values in JSON text, and leaves all else as it is spelled. It reads token by token, so
// it also serves for JSON that is cut short or stands inside other text.

// This finds a string, a key as JSON or GraphQL spells it, a number, a bracket or a comma.
const JSON_TOKEN =
  /("[^"\\]*(?:\\.[^"\\]*)*"?)(\s*:)?|\b(\w{1,100}):\s*(?=")|-?\d[\d.eE+-]*|[{}[\],]/g

export interface JsonVisitor<Key> {
  /** Gives what stands for a key in the path. */
  key(name: string): Key
  /** Gives the new text of a string or a number. The path has `undefined` for an item of a list. */
  value(token: string, path: (Key | undefined)[]): string
  endOfObject?(): void
}

export function replaceJsonValues<Key>(text: string, visitor: JsonVisitor<Key>): string {
  if (!text.includes('"')) return text
  const path: (Key | undefined)[] = [undefined]
  return text.replace(JSON_TOKEN, (token, string?: string, colon?: string, bareKey?: string) => {
    const name = bareKey ?? (colon && unquoteJson(string ?? ''))
    if (name !== undefined) {
      path[path.length - 1] = visitor.key(name)
      return token
    }
    if (token === '{' || token === '[') {
      path.push(undefined)
      return token
    }
    if ((token === '}' || token === ']') && path.length > 1) path.pop()
    if (token === '}') visitor.endOfObject?.()
    const result = '}],'.includes(token) ? token : visitor.value(token, path)
    path[path.length - 1] = undefined
    return result
  })
}

export function unquoteJson(string: string): string {
  if (!string.includes('\\')) return string.slice(1, -1)
  try {
    return JSON.parse(string) as string
  } catch {
    return string.slice(1, -1)
  }
}

// Classifies the name of a header or a field against plain lists.

/** Each list is written in lower case, without separators. */
export interface NameRule {
  /** The whole name. */
  whole?: string[]
  /** A word of the name, or several adjacent words joined. */
  words?: string[]
  /** The last word of the name, or several last words joined. */
  lastWords?: string[]
  /** The end of the name, even inside a word. */
  endings?: string[]
  /**
   * Any part of the name, even inside a word,
   * for names such as `csrftoken` that run words together.
   */
  parts?: string[]
  /** Longer text that starts with one of `parts` but does not count, such as `secretary`. */
  exceptParts?: string[]
}

const SEPARATORS = /[\s_.[\]-]/g
// Matches the gap in "x-date" and the place before the D in "xDate".
const WORD_BREAK = /[^a-zA-Z\d]+|(?<=[a-z\d])(?=[A-Z])/
const MAX_JOINED_WORDS = 3

/** Returns one spelling for `x-api-key`, `X_API_KEY` and `xApiKey`. */
export function plainName(name: string): string {
  return name.toLowerCase().replace(SEPARATORS, '')
}

export function matchesName(rule: NameRule, name: string): boolean {
  const { whole, endings, parts, exceptParts = [] } = rule
  const plain = plainName(name)
  return !!(
    whole?.includes(plain) ||
    endings?.some((ending) => plain.endsWith(ending)) ||
    parts?.some((part) => hasPart(plain, part, exceptParts)) ||
    hasWords(rule, name)
  )
}

function hasPart(plain: string, part: string, exceptions: string[]): boolean {
  for (let at = plain.indexOf(part); at >= 0; at = plain.indexOf(part, at + 1)) {
    if (!exceptions.some((exception) => plain.startsWith(exception, at))) return true
  }
  return false
}

function hasWords({ words, lastWords }: NameRule, name: string): boolean {
  if (!words && !lastWords) return false
  const all = name.split(WORD_BREAK).filter(Boolean)
  for (let start = 0; start < all.length; start++) {
    for (let end = start + 1; end <= Math.min(all.length, start + MAX_JOINED_WORDS); end++) {
      const phrase = all.slice(start, end).join('').toLowerCase()
      if (words?.includes(phrase)) return true
      if (end === all.length && lastWords?.includes(phrase)) return true
    }
  }
  return false
}

/** Splits a list that is written as text, which is easier to read than many quoted strings. */
export function list(text: string): string[] {
  return text.trim().split(/\s+/)
}

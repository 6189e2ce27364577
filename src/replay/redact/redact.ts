// Takes the credentials out of what is recorded, and leaves data alone. All else stays as it is spelled.
import { asText, parseJson } from '../../body/decode'
import { Buffer } from '../../platform/host'
import { replaceJsonValues, unquoteJson } from '../../platform/jsonTokens'
import { plainName } from '../../platform/names'
import { holdsSecretItself, isSecretName, isSuspectName } from '../../platform/secretNames'
import {
  decodeFormText,
  FORM_PART,
  MAX_NESTED_ENCODINGS,
  URL_PASSWORD,
} from '../../platform/secrets'
import type { Settings } from '../settings'
import { isUrlOrPath, looksLikeCredential, PLACEHOLDER, SHAPES, UUID } from './credentials'
import type { KnownSecrets } from './knownSecrets'
import type { Placeholders } from './placeholders'

// Media and archives are not searched, nor is code, in which `token: "…"` is likelier to be a program.
const NOT_DATA = /^(?:image|audio|video|font)\/|script|css|pdf|zip|wasm/i

/** Applies a change to the text in a body, if it has any. */
export function mapText(bytes: Buffer, type: string, change: (text: string) => string): Buffer {
  const text = asText(bytes)
  if (text !== undefined) {
    const changed = change(text)
    return changed === text ? bytes : Buffer.from(changed)
  }
  // This may be text in a legacy charset, or a form with a file in it. latin1 keeps every byte.
  return /json|text|form|xml/i.test(type)
    ? Buffer.from(change(bytes.toString('latin1')), 'latin1')
    : bytes
}

// Some servers send JSON as a script: bare, in a callback, or after a guard against running it.
const JSON_IN_SCRIPT =
  /^(\s*(?:\/\*\*\/\s*)?(?:[\w$.]+\s*\(|\)\]\}',?|for ?\(;;\);|while ?\(1\);)?\s*)([[{][^]*[\]}])(\s*\)?;?\s*)$/

export function redactBody(bytes: Buffer, type: string, redact: (text: string) => string): Buffer {
  if (!NOT_DATA.test(type)) return mapText(bytes, type, redact)
  if (!/script/i.test(type)) return bytes
  return mapText(bytes, type, (text) => {
    const [, before, json = '', after] = JSON_IN_SCRIPT.exec(text) ?? []
    return parseJson(json) === undefined ? text : before + redact(json) + after
  })
}

// DynamoDB, Firestore and converters of XML put a value into an object with one of these keys.
const WRAPPER = /^(S|N|B|stringValue|\$?value|_text|#text|_)$/
// In these documents of S3's, <Key> names an object.
const OF_S3 = /<(Bucket|Contents|Deleted?|Object|Version|Error)>/

// These find a name with its value: in a query or form, after a semicolon, and on a line of its own.
const PAIRS = [
  /(?<=^|[?#]|(?<!&)&)([\w.%[\]+-]{1,200})(=)(?!=)([^&#\s"'<>\\]*)/g,
  /(?<=[;\n] ?)([\w.-]{1,200})(=)(?!=)([^;&#\s"'<>\\]*)/g,
  /(?<=^[ \t-]{0,40})([\w.-]{1,200})(: +| += +)([^\s"'<>{[\\]+)(?=[ \t]*$)/gm,
]
const XML_ELEMENT =
  /(<(?:[\w-]+:)?([\w.-]{1,200})(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[)?)([^<\]\s][^<\]]*)/g
const XML_TAG = /<[\w:.-]+\s[^<>]*>/g
const XML_ATTRIBUTE = /(\s([\w:.-]{1,200})=(["']))(.*?)(?=\3)/g
const SCRIPT = /(<script\b[^]*?(?:<\/script>|$))/i

const ANY_SHAPE = new RegExp(SHAPES.map(({ source }) => source).join('|'))

/** Finds credentials by their names and their shapes, and tells `known` each that it has found. */
export class CredentialFinder {
  private depth = 0
  /** A UUID under `key` is an API key in a query, and most often an ID in JSON. */
  private isInQuery = false
  /** In OAuth's token request, `code` is secret however short it is. */
  private isCodeGrant = false
  /** The values that have stood under `id`. A list of documents repeats them under `key`. */
  private readonly ids = new Set<string>()
  /** A finder reads a request first, and then its reply. */
  isInReply = false

  constructor(
    private readonly names: Pick<Settings, 'listed' | 'kept'>,
    private readonly known: KnownSecrets,
    private readonly placeholders: Placeholders,
  ) {
    for (const text of names.listed.values()) known.addListed(text)
  }

  inHeader(name: string, value: string): string {
    if (this.isKept(name)) return this.keep(value)
    const inCookie = (cookie: string): string => {
      const start = cookie.indexOf('=') + 1
      const secret = cookie.slice(start).trim()
      const cookieName = cookie.slice(0, Math.max(start - 1, 0))
      if (!secret) return cookie
      if (this.isKept(cookieName)) return (this.keep(secret), cookie)
      return (
        cookie.slice(0, start) +
        this.hide(`cookie ${cookieName}`, secret, looksLikeCredential(secret))
      )
    }
    // A cookie keeps its name and attributes, which code under test may look for.
    if (name === 'cookie') return value.split(';').map(inCookie).join(';')
    if (name === 'set-cookie') return value.replace(/^[^;]*/, inCookie)
    const [, scheme, secret = ''] = /^(\w+) (\S+)$/.exec(value) ?? []
    if (scheme && this.isSecret(name)) {
      this.hide(name, secret, true)
      // The key of some APIs is the user's name, with no password.
      const [user = '', password] = /^basic$/i.test(scheme)
        ? Buffer.from(secret, 'base64').toString().split(':')
        : []
      this.known.add(password || user)
    }
    return this.inField([name], value)
  }

  /** `path` has the names above the value, and ends with its own. An item of a list has none of its own. */
  inField(path: (string | undefined)[], value: string): string {
    const name = path.at(-1)
    const nearest = path.findLast((each) => each !== undefined)
    if (!value) return value
    if (this.isKept(nearest)) return this.keep(value)
    if (this.isUnderListed(path)) {
      this.known.add(value)
      return this.placeholders.assign(nearest ?? '', value, this.isInReply)
    }
    if (name === 'id' || name === '_id') this.ids.add(value)
    const outer = path.at(-2)
    const isWrapped =
      name && WRAPPER.test(name) && outer && isSecretName(outer) && holdsSecretItself(outer)
    if (isWrapped) return this.inField(path.slice(0, -1), value)
    const hasSecretName =
      name !== undefined && (this.isSecret(name) || (this.isCodeGrant && name === 'code'))
    if (hasSecretName && !isUrlOrPath(value)) {
      const isRandom = looksLikeCredential(value)
      const isMessage =
        path.includes('errors') && !isRandom && (/\s/.test(value) || !/\d/.test(value))
      if (!isMessage) return this.hide(name, value, isRandom || holdsSecretItself(name))
    }
    const isSuspect = nearest !== undefined && this.suggestsCredential(path, nearest, value)
    const isSecret = isSuspect && (looksLikeCredential(value) || this.isPassword(path, value))
    if (isSecret) return this.hide(nearest, value, true)
    return this.inText(value, nearest)
  }

  /** The text may be whole or cut short: JSON, a URL, a form, XML, HTML or lines of settings. */
  inText(text: string, name?: string): string {
    if (this.depth > MAX_NESTED_ENCODINGS) return text
    // Most strings have no names in them, and a time or a plain URL has only a colon.
    const mayHaveNames = /[=<]|: /.test(text) || (text.includes(':') && /["@]/.test(text))
    if (!mayHaveNames) return this.byShape(text, name)
    const { isCodeGrant } = this
    this.depth++
    this.isCodeGrant ||= /grant_type\W{1,5}authorization_code/.test(text)
    try {
      if (/^\s*[[{]/.test(text) && parseJson(text) !== undefined) return this.inJson(text)
      // `split` puts the scripts at the odd places. Only their strings are searched, as the rest is code.
      const parts = text
        .split(SCRIPT)
        .map((part, index) => this.inJson(index % 2 ? part : this.inMarkup(this.inPairs(part))))
      return this.byShape(parts.join(''))
    } finally {
      this.depth--
      this.isCodeGrant = isCodeGrant
    }
  }

  /** A request loses all that stands under `password`, however deep. A reply may echo it there. */
  private isPassword(path: (string | undefined)[], value: string): boolean {
    const isUnderPassword = path.some(
      (name) =>
        name && /^(\w*_)?(password|passwd|pwd|passphrase)$/i.test(name) && this.isSecret(name),
    )
    return isUnderPassword && (!this.isInReply || this.known.has(value))
  }

  private suggestsCredential(
    path: (string | undefined)[],
    nearest: string,
    value: string,
  ): boolean {
    if (isSuspectName(nearest)) {
      const isId = UUID.test(value) || this.ids.has(value) || /^[a-z]{3,}[/:]/.test(value)
      return !(isId && /^_?(key|code)$/i.test(nearest) && !this.isInQuery)
    }
    const owner = path.findLastIndex((each) => each !== undefined && this.isSecret(each))
    if (owner < 0) return false
    // The ID of a user under `auth` is data, and that of a token is the token.
    const isId =
      /^id$|[a-z]Id$|_id$/.test(nearest) &&
      !(owner === path.length - 2 && /token$/i.test(path[owner] ?? ''))
    return !isId
  }

  private inPairs(text: string): string {
    const withoutPasswords = text.replace(URL_PASSWORD, (all, user?: string, start?: string) => {
      const head = user ?? start ?? ''
      return `${head}${this.hide('password', decodeFormText(all.slice(head.length, -1)), true)}@`
    })
    const withoutParts = withoutPasswords.replace(
      FORM_PART,
      (part, head: string, name: string) => head + this.inField([name], part.slice(head.length)),
    )
    const inPair = (pair: string, name: string, equals: string, given: string): string => {
      const value =
        equals === '='
          ? decodeFormText(given.replaceAll('+', given.includes('%') ? '+' : '%2B'))
          : given
      const { isInQuery } = this
      this.isInQuery = true
      const redacted = this.inField([decodeFormText(name)], value)
      this.isInQuery = isInQuery
      if (redacted === value) return pair
      return (
        name +
        equals +
        (value === given ? redacted : encodeURIComponent(Buffer.from(redacted).toString()))
      )
    }
    return PAIRS.reduce((result, pattern) => result.replace(pattern, inPair), withoutParts)
  }

  private inMarkup(text: string): string {
    if (!text.includes('<')) return text
    const dataElement = OF_S3.test(text) ? /^(code|key)$/i : /^code$/i
    return text
      .replace(XML_ELEMENT, (all, start: string, name: string, content: string) => {
        const value = content.trimEnd()
        // In HTML <code> holds a program, and in S3's errors a constant.
        return dataElement.test(name)
          ? all
          : start + this.inField([name], value) + content.slice(value.length)
      })
      .replace(XML_TAG, (tag) => {
        // This is such as <input name="csrf_token" value="…">.
        const label = /\s(?:name|key)=["']([^"']*)/i.exec(tag)?.[1]
        return tag.replace(
          XML_ATTRIBUTE,
          (_all, start: string, name: string, _quote, value: string) =>
            start + this.inField([label && /^(value|content)$/i.test(name) ? label : name], value),
        )
      })
  }

  private inJson(text: string): string {
    // In { "name": "API_KEY", "value": "…" }, the first field names the second.
    let label: string | undefined
    return replaceJsonValues<string>(text, {
      key: (name) => (name === 'value' && label ? label : name),
      value: (token, path) => {
        if (!token.startsWith('"')) return this.inNumber(path, token)
        if (/^(name|key)$/i.test(path.at(-1) ?? '')) {
          label = [unquoteJson(token)].find(
            (each) => this.isSecret(each) && holdsSecretItself(each),
          )
        }
        return this.inString(path, token)
      },
      endOfObject: () => (label = undefined),
    })
  }

  private inString(path: (string | undefined)[], token: string): string {
    const end = token.length > 1 && token.endsWith('"') ? '"' : ''
    const raw = token.slice(1, token.length - end.length)
    const value = raw.includes('\\') ? unquoteJson(`"${raw}"`) : raw
    const redacted = this.inField(path, value)
    if (redacted === value) return token
    return value === raw ? `"${redacted}${end}` : JSON.stringify(redacted)
  }

  private inNumber(path: (string | undefined)[], token: string): string {
    const name = path.at(-1)
    const isSecret =
      name !== undefined && this.isSecret(name) && holdsSecretItself(name) && /^\d{6}/.test(token)
    return isSecret || this.isUnderListed(path) ? `"${PLACEHOLDER}"` : token
  }

  private byShape(text: string, name = ''): string {
    if (!ANY_SHAPE.test(text)) return text
    return SHAPES.reduce(
      (result, shape) =>
        result.replace(shape, (all, start: string, secret: string) => {
          if (!name && this.known.isKept(all)) return all
          if (secret.includes(PLACEHOLDER)) return all
          this.known.add(secret)
          return start + this.placeholders.assign(name, secret, this.isInReply)
        }),
      text,
    )
  }

  /** A JWT loses only its signature, so that clients can still decode it. */
  private hide(name: string, secret: string, isSecretElsewhere: boolean): string {
    if (/^(Bearer )?eyJ[\w-]+\.[\w-]+\.[\w-]*$/.test(secret)) return this.byShape(secret, name)
    if (isSecretElsewhere) this.known.add(secret)
    return this.placeholders.assign(name, secret.replace(/^\w+ (?=\S+$)/, ''), this.isInReply)
  }

  private keep(value: string): string {
    this.known.keep(value)
    return value
  }

  private isSecret(name: string): boolean {
    return isSecretName(name) && !this.isKept(name)
  }

  private isKept(name: string | undefined): boolean {
    return name !== undefined && this.names.kept.size > 0 && this.names.kept.has(plainName(name))
  }

  private isUnderListed(path: (string | undefined)[]): boolean {
    const { listed } = this.names
    if (!listed.size) return false
    const found = path.map((name) => name && listed.get(plainName(name))).find(Boolean)
    if (found) this.known.noteListedName(found)
    return !!found
  }
}

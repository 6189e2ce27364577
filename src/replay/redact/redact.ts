// Removes the secrets from one request or reply, and leaves data unchanged.
//
// fields.ts finds the named values in a text, and classify.ts judges each. A value that is data may
// hold more fields, such as JSON in a query, so `redactField` calls itself on those.
import { parseJson } from '../../body/decode'
import { Buffer } from '../../platform/host'
import {
  mapJsonFields,
  mapTextFields,
  MAX_NESTED_ENCODINGS,
  mayHaveFields,
  SYNTAX,
  type Field,
} from '../../text/fields'
import { isKeyHeader } from '../../text/secretNames'
import { PLACEHOLDER } from '../har/har'
import type { Settings } from '../settings'
import { mapData } from './bodyText'
import { classify, isKept, isSecret, namesSecretItself, type Context } from './classify'
import { looksLikeCredential, SHAPES } from './credentials'
import type { PartRedactor } from './entryParts'
import type { Certainty } from './knownSecrets'
import { RecordingSecrets } from './recordingSecrets'

// Matches "Bearer abc".
const SCHEME_AND_TOKEN = /^(\w+) (\S+)$/
// Matches a value that is one JWT, with or without "Bearer ".
const WHOLE_JWT = /^(Bearer )?eyJ[\w-]+\.[\w-]+\.[\w-]*$/
// Matches `grant_type=authorization_code` and its JSON form.
const CODE_GRANT = /grant_type\W{1,5}authorization_code/
const STARTS_LIKE_JSON = /^\s*[[{]/

/** Redacts the parts of one request or reply. */
export class CredentialRedactor implements PartRedactor {
  private readonly context: Context

  /** A request and its reply share `ids`. */
  constructor(
    private readonly names: Pick<Settings, 'listed' | 'kept'>,
    private readonly secrets: RecordingSecrets,
    isInReply: boolean,
    private readonly ids = new Set<string>(),
  ) {
    const wasRedacted = (value: string): boolean => secrets.known.has(value)
    this.context = { isInReply, isInQuery: false, isCodeGrant: false, ids, wasRedacted }
    for (const text of names.listed.values()) secrets.known.addListed(text)
  }

  get listedValues(): string[] {
    return this.secrets.known.listedValues
  }

  forReply(): CredentialRedactor {
    return new CredentialRedactor(this.names, this.secrets, true, this.ids)
  }

  /** The text may be whole or cut short. */
  inText(text: string): string {
    return this.redactField({ path: [], value: text }, this.context, 0)
  }

  inUrl(url: string): string {
    return this.inText(url)
  }

  inBody(bytes: Buffer, contentType: string): Buffer {
    return mapData(bytes, contentType, (text) => this.inText(text))
  }

  inField(name: string, value: string): string {
    return this.redactField({ path: [name], value }, this.context, 0)
  }

  /** `name` is in lower case. */
  inHeader(name: string, value: string): string {
    if (isKept(name, this.names)) return this.keep(value)
    if (name === 'cookie') {
      const cookies = value.split(';').map((cookie) => this.inCookie(cookie))
      return cookies.join(';')
    }
    if (name === 'set-cookie') return value.replace(/^[^;]*/, (cookie) => this.inCookie(cookie))
    const [, scheme, token = ''] = SCHEME_AND_TOKEN.exec(value) ?? []
    const certainty = isKeyHeader(name) && !this.context.isInReply ? 'proven' : 'certain'
    if (scheme && isSecret(name, this.names)) this.hide(name, token, certainty)
    else if (certainty === 'proven' && !WHOLE_JWT.test(value)) this.secrets.add(value, certainty)
    if (scheme?.toLowerCase() === 'basic' && isSecret(name, this.names)) {
      // Some APIs take their key as the user name, with no password.
      const [user = '', ...password] = Buffer.from(token, 'base64').toString().split(':')
      this.secrets.add(password.join(':') || user, certainty)
    }
    return this.inField(name, value)
  }

  /** A cookie keeps its name and attributes, because code under test may look for them. */
  private inCookie(cookie: string): string {
    const start = cookie.indexOf('=') + 1
    const name = cookie.slice(0, Math.max(start - 1, 0))
    const value = cookie.slice(start).trim()
    if (!value) return cookie
    if (isKept(name, this.names)) {
      this.keep(value)
      return cookie
    }
    const certainty = looksLikeCredential(value) ? 'certain' : undefined
    return cookie.slice(0, start) + this.hide(`cookie ${name}`, value, certainty)
  }

  private redactField(field: Field, context: Context, depth: number): string {
    const { path, value, place } = field
    if (path.at(-1) === 'id' || path.at(-1) === '_id') this.ids.add(value)
    const verdict = classify(field, context, this.names)
    if (verdict.kind === 'listed') this.secrets.known.noteListedName(verdict.listedAs)
    if (place === 'number') {
      return verdict.kind === 'listed' || verdict.kind === 'secret' ? PLACEHOLDER : value
    }
    if (verdict.kind === 'kept') return this.keep(value)
    if (verdict.kind === 'listed') return this.replace(verdict.name, value, 'proven')
    if (verdict.kind === 'secret') return this.hide(verdict.name, value, verdict.certainty)

    if (depth > MAX_NESTED_ENCODINGS) return value
    if (!mayHaveFields(value)) return this.hideShapes(value, path.findLast(Boolean))
    const isCodeGrant = context.isCodeGrant || CODE_GRANT.test(value)
    const redactInner = (inner: Field): string => {
      const isInQuery = context.isInQuery || inner.place === 'query'
      return this.redactField(inner, { ...context, isCodeGrant, isInQuery }, depth + 1)
    }
    const isLabel = (name: string): boolean => namesSecretItself(name, this.names)
    const policy = { syntax: SYNTAX.document, map: redactInner, isLabel }
    const isJson = STARTS_LIKE_JSON.test(value) && parseJson(value) !== undefined
    return isJson ? mapJsonFields(value, policy) : this.hideShapes(mapTextFields(value, policy))
  }

  /** Replaces the credentials that can be recognised without a name. */
  private hideShapes(text: string, name = ''): string {
    const hideShape = (match: string, start: string, secret: string): string => {
      const stays = secret.includes(PLACEHOLDER) || (!name && this.secrets.known.isKept(match))
      return stays ? match : start + this.replace(name, secret, 'proven')
    }
    return SHAPES.reduce((result, shape) => result.replace(shape, hideShape), text)
  }

  /** A JWT loses only its signature, so that clients can still decode it. */
  private hide(name: string, value: string, certainty?: Certainty): string {
    if (WHOLE_JWT.test(value)) return this.hideShapes(value, name)
    const hasShape = SHAPES.some((shape) => value.search(shape) === 0)
    if (certainty) this.secrets.add(value, hasShape ? 'proven' : certainty, this.context.isInReply)
    // "Bearer abc" and "abc" are the same secret.
    return this.replace(name, SCHEME_AND_TOKEN.exec(value)?.[2] ?? value)
  }

  private replace(name: string, value: string, certainty?: Certainty): string {
    if (certainty) this.secrets.add(value, certainty)
    return this.secrets.placeholders.assign(name, value, this.context.isInReply)
  }

  private keep(value: string): string {
    this.secrets.known.keep(value)
    return value
  }
}

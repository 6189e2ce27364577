// Collects the arguments of open() and setRequestHeader(), and turns them into arguments for fetch.
import { allowsBody, checkMethod, FORBIDDEN_METHOD } from '../../call/call'
import { HTTP_TOKEN, trimValue } from '../../call/headers'
import { isObject } from '../../platform/objects'
import { resolveUrl } from '../../platform/url'
import { showUrl } from '../../text/show'
import { dom } from './environment'

// https://fetch.spec.whatwg.org/#forbidden-request-header
const FORBIDDEN_HEADER =
  /^(accept-(charset|encoding)|access-control-request-(headers|method)|connection|content-length|cookie2?|date|dnt|expect|host|keep-alive|origin|referer|set-cookie|te|trailer|transfer-encoding|upgrade|via|(proxy|sec)-.*)$/

/** The request of an XMLHttpRequest, from open() until send(). */
export class XhrRequest {
  private readonly headers = new Map<string, string>()

  constructor(
    private readonly method: string,
    readonly url: string,
  ) {
    if (!HTTP_TOKEN.test(method)) {
      throw new (dom().DOMException)(`"${method}" is not an HTTP method.`, 'SyntaxError')
    }
    if (FORBIDDEN_METHOD.test(method)) {
      throw new (dom().DOMException)(`The method ${method} is forbidden.`, 'SecurityError')
    }
    if (!resolveUrl(url)) {
      throw new (dom().DOMException)(`Invalid URL: ${showUrl(url)}`, 'SyntaxError')
    }
  }

  cannotBeSynchronous(): TypeError {
    return new TypeError(
      `jest-fetch-mock cannot answer a synchronous XMLHttpRequest (${this.method} ${showUrl(this.url)}). ` +
        'Leave out the third argument of open(), or turn the xhr option off for this test.',
    )
  }

  addHeader(givenName: string, givenValue: string): void {
    const name = givenName.toLowerCase()
    const value = trimValue(givenValue)
    if (!HTTP_TOKEN.test(name) || /[\0\r\n]/.test(value)) {
      throw new (dom().DOMException)(`The header "${name}" has a bad name or value.`, 'SyntaxError')
    }
    if (FORBIDDEN_HEADER.test(name)) return
    this.headers.set(name, this.headers.has(name) ? `${this.headers.get(name)}, ${value}` : value)
  }

  toInit(given: unknown, withCredentials: boolean): RequestInit {
    const method = checkMethod(this.method)
    let body = (allowsBody(method) ? (given ?? null) : null) as BodyInit | null
    if (isDocument(body)) {
      const isHtml = body.contentType === 'text/html'
      const type = `${isHtml ? 'text/html' : 'application/xml'};charset=UTF-8`
      if (!this.headers.has('content-type')) this.headers.set('content-type', type)
      body = toMarkup(body, isHtml)
    }
    const credentials = withCredentials ? 'include' : 'same-origin'
    return { method, headers: Object.fromEntries(this.headers), body, credentials }
  }
}

function isDocument(value: unknown): value is Document {
  return isObject(value) && value.nodeType === 9
}

function toMarkup(document: Document, isHtml: boolean): string {
  if (!isHtml) return new (dom().XMLSerializer)().serializeToString(document)
  return (
    (document.doctype ? `<!DOCTYPE ${document.doctype.name}>` : '') +
    document.documentElement.outerHTML
  )
}

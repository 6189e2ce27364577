// What code written for the standard's classes expects of node-fetch's.
import { createBlob } from '../../platform/blobs'
import type { Message } from '../family'
import { readForm, withFileReaders } from '../formData'
import { addMembers, isSpiedOn, readAsClass, toMembers } from '../members'
import { readBytes, readJson } from './json'
import { webLikeBody } from './webBody'

const MESSAGE_MEMBERS = toMembers({
  get body() {
    return webLikeBody(this)
  },
  json() {
    return readJson(this, true)
  },
  bytes() {
    return readBytes(this).then((bytes) => new Uint8Array(bytes))
  },
  blob() {
    if (isSpiedOn(this, 'blob')) return readAsClass(this, 'blob')
    const type = this.headers.get('content-type')?.replace(/; +/g, ';') ?? ''
    return readBytes(this).then((bytes) => createBlob(bytes, type))
  },
  formData() {
    return readForm(this).then(withFileReaders)
  },
})

const HEADERS_MEMBERS = toMembers<{ raw(): Record<string, string[]> }>({
  getSetCookie() {
    return Object.entries(this.raw()).flatMap(([name, values]) =>
      /^set-cookie$/i.test(name) ? values : [],
    )
  },
})

export function mix(message: Message): void {
  addMembers(message, MESSAGE_MEMBERS)
  mixHeaders(message.headers)
}

export function mixHeaders(headers: Headers): Headers {
  addMembers(headers, HEADERS_MEMBERS)
  return headers
}

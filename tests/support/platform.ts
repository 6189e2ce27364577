import { stripVTControlCharacters } from 'util'
import { runInThisContext } from 'vm'
import fetchMock from 'jest-fetch-mock'

/** Node's own globals, which jsdom hides. */
export const node = runInThisContext('globalThis')
export const inJsdom = typeof document !== 'undefined'
export const turn = () => new Promise((resolve) => node.setImmediate(resolve))
export const never = () => new Promise(() => {})

/** Enables a fresh mock for each test, on which a stray pass-through reaches no network. */
export function useMock(options = {}) {
  beforeEach(() => {
    fetchMock.resetMocks().enableMocks({
      classes: 'auto',
      strict: false,
      allowNetwork: true,
      followRedirects: false,
      cookies: false,
      xhr: false,
      http: false,
      undici: false,
      ...options,
    })
    fetchMock.defaultResponseInit = undefined
    fetchMock.realFetch = jest.fn(async () => new Response('real'))
  })
  afterEach(() => jest.useRealTimers())
}

/** Runs the tests under each value of `classes`. The argument is true for cross-fetch's. */
export function underEachClasses(tests) {
  describe.each(['auto', 'native', 'cross-fetch'])('classes: %s', (classes) => {
    useMock({ classes })
    tests(classes === 'cross-fetch' || (classes === 'auto' && inJsdom))
  })
}

export const textOf = async (input = '/', init?) => (await fetch(input, init)).text()

export async function textsOf(...inputs) {
  const texts = []
  for (const input of inputs) texts.push(await textOf(input))
  return texts
}

export const rejectionOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not reject.')),
    (error) => error,
  )

export const bytesOf = async (message) => [...new Uint8Array(await message.arrayBuffer())]

/** jsdom's Blob has no reader of its own. */
export async function blobBytes(blob) {
  if (blob.arrayBuffer) return bytesOf(blob)
  const reader = new FileReader()
  await new Promise((resolve) => {
    reader.onload = resolve
    reader.readAsArrayBuffer(blob)
  })
  return [...new Uint8Array(reader.result as ArrayBuffer)]
}

export function webStream(...chunks) {
  return new node.ReadableStream({
    start(controller) {
      for (const chunk of chunks) controller.enqueue(new Uint8Array(Buffer.from(chunk)))
      controller.close()
    },
  })
}

/** A stream that has one chunk and stays open. */
export function openStream(first = 'first') {
  const cancel = jest.fn()
  let controller
  const stream = new node.ReadableStream({
    start(given) {
      controller = given
      controller.enqueue(new Uint8Array(Buffer.from(first)))
    },
    cancel,
  })
  return { stream, cancel, controller }
}

export function formOf(fields, Form = FormData) {
  const form = new Form()
  for (const [name, value] of Object.entries(fields)) form.append(name, value as string)
  return form
}

export function messageOf(assertion) {
  try {
    assertion()
  } catch (error) {
    return stripVTControlCharacters(error.message)
  }
  throw new Error('It did not fail.')
}

/** What toHaveFetched says when it fails, and what its negation says. */
export const missOf = (matcher?) => messageOf(() => expect(fetchMock).toHaveFetched(matcher))
export const matchOf = () => messageOf(() => expect(fetchMock).not.toHaveFetched())

/** The lines between the one that names a call and the list of calls. */
export const detailsIn = (message) =>
  /^(?:Nearest|Matched): .*\n([^]*)\n\nCalls/m.exec(message)[1].replace(/^ {2}/gm, '')

// The factory under the export condition `browser`. Jest's jsdom and some Vite configurations set
// that condition in Node too, and they must still get the Node features.
import type * as Factory from './factory.mjs'

// The path is a variable, so that bundlers do not follow it.
const IN_NODE = './factory.mjs'

const { createFetchMock } = (await (globalThis.process?.versions?.node
  ? import(/* @vite-ignore */ IN_NODE)
  : import('./browser.js'))) as typeof Factory

export { createFetchMock, createFetchMock as default }

// The factory under the export condition `browser`. Jest's and Vitest's jsdom set that condition
// too, and must still get the Node features. So this imports Node's factory, and the field
// `browser` of package.json, which only bundlers read, swaps it for the browser's bundle.
export { createFetchMock, default } from './factory.mjs'

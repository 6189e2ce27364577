// The entry of dist/browser.mjs, which is the core with a browser as its host.
export { createFetchMock } from '../mock/createFetchMock'

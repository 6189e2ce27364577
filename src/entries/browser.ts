// The entry of dist/browser.mjs, which is the core for hosts without Node.
export { createFetchMock, createFetchMock as default } from '../mock/createFetchMock'

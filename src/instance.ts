/** Where a test file's mock is kept: on its global object, which outlives `resetModules()`. */
export const INSTANCE = Symbol.for('jest-fetch-mock.instance')

/** Where a test file's mock is kept: on its global object, which outlives `resetModules()`. */
export const INSTANCE = Symbol.for('jest-fetch-mock.instance')

/** On the `this` of a method: the wrapper that the user called, whose caller the report is to name. */
export const CALLER = Symbol.for('jest-fetch-mock.caller')

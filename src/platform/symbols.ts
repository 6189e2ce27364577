/** The key of a test file's mock on its global object, which outlives `resetModules()`. */
export const INSTANCE = Symbol.for('jest-fetch-mock.instance')

/**
 * A wrapper passes itself under this key of a method's `this`, so that the report names the
 * wrapper's caller.
 */
export const CALLER = Symbol.for('jest-fetch-mock.caller')

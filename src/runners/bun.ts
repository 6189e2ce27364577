// Bun. It exposes nothing about its tests. Its matchers, such as `expect.any()`, are native, and
// only its own `expect` can run them.
import { defineHidden, isObject, tagOf } from '../platform/objects'
import type { Runner } from './runner'
import { unknownRunner } from './unknown'

interface BunExpect {
  (value: unknown): { toEqual(expected: unknown): void }
  getState?(): { assertionCalls: number }
  setState?(state: { assertionCalls: number }): void
}

const { Bun } = globalThis as { Bun?: { inspect(value: unknown): string } }

// Matches `ObjectContaining { count: [Function: count] }`.
const CONTAINS_FUNCTION = /^(Array|Object)\w*Containing.*\[Function/

function adoptMatcher(value: unknown): boolean {
  if (!Bun || !isObject(value) || !tagOf(value).startsWith('Expect')) return false
  const text = Bun.inspect(value).replace(/\s+/g, ' ')
  if (CONTAINS_FUNCTION.test(text)) {
    throw new TypeError(
      `Under Bun, a function inside ${text} cannot be called. Use one function for the whole field.`,
    )
  }
  defineHidden(value, 'asymmetricMatch', (received: unknown) => equals(received, value))
  defineHidden(value, 'toAsymmetricMatcher', () => text)
  defineHidden(value, 'inverse', /^\w*Not[A-Z]/.test(text))
  defineHidden(value, 'getExpectedType', () =>
    ['String', 'Array', 'Object'].find((type) => text.startsWith(type))?.toLowerCase(),
  )
  return true
}

/** Compares through Bun's `expect`, and leaves the count for `expect.assertions()` as it was. */
function equals(received: unknown, matcher: object): boolean {
  const expect = unknownRunner.testGlobal('expect') as unknown as BunExpect // Expect names only what all runners have
  const assertionCalls = expect.getState?.().assertionCalls ?? 0
  try {
    expect(received).toEqual(matcher)
    return true
  } catch {
    return false
  } finally {
    expect.setState?.({ assertionCalls })
  }
}

export const bunRunner: Runner = { ...unknownRunner, isActive: () => !!Bun, adoptMatcher }

// jest-circus's private state. It is the one way to a test's end from `setupFiles`, and it costs
// nothing in a test that does not use the mock.
import { hiddenField, onAssigned } from '../platform/objects'
import { expectState } from './expectState'
import type { Test } from './test'

export interface Block {
  type: 'describeBlock'
  name: string
  parent?: Block
  children: (Block | CircusTest)[]
  hooks: { type: string }[]
}

export interface CircusTest {
  type: 'test'
  name: string
  parent: Block
  fn: unknown
  concurrent?: boolean
  status?: string | null
  errors: unknown[]
}

interface Circus {
  hasStarted?: boolean
  currentlyRunningTest: CircusTest | null
  currentDescribeBlock: Block
  rootDescribeBlock: Block
}

let state: Circus | undefined

/** None during `setupFiles`, or under another runner. */
export function circus(): Circus | undefined {
  // Searching the global object is slow, and in vain until there is an `expect`.
  return (state ??=
    expectState() && (hiddenField(globalThis, 'JEST_STATE_SYMBOL') as Circus | undefined))
}

export function testsIn({ children }: Block): CircusTest[] {
  return children.flatMap((child) => (child.type === 'test' ? child : testsIn(child)))
}

/** From the innermost to the file's own. */
export function blocksAround({ parent }: Block | CircusTest): Block[] {
  return parent ? [parent, ...blocksAround(parent)] : []
}

export function fullName(test: CircusTest): string {
  return [test, ...blocksAround(test).slice(0, -1)]
    .map(({ name }) => name)
    .reverse()
    .join(' ')
}

export function fromCircus(test: CircusTest): Test {
  return {
    id: test,
    name: test.name,
    errors: () => test.errors.map((error): unknown => (Array.isArray(error) ? error[0] : error)),
    addError: (error) => test.errors.push(error),
    onEnd: (callback) => onAssigned(test, 'status', () => void callback()),
  }
}

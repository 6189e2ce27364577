// The option `concurrent`: each concurrent test has a state of its own, in front of the mock's.
import { History } from '../history/history'
import { Routes } from '../routes/routes'
import { runner } from '../runners/current'
import type { Test } from '../runners/runner'
import type { MockFunctionFactory } from '../types'
import { detachedFrom } from './detachedFn'
import { MockFunction } from './mockFunction'
import type { State, TestState } from './state'

/** Adds an empty `TestState` to the state. */
export function addTestState(state: State, framework: MockFunctionFactory): State {
  const replies = new MockFunction(framework, 'fetch', (...args) => state.answer(state, args))
  const own: TestState = {
    replies,
    rules: new MockFunction(framework, 'isMocking', () => true),
    routes: new Routes(),
    defaults: new Routes(),
    replays: [],
    history: new History(replies.fn, state.outside?.history),
  }
  return Object.assign(state, own)
}

const ownStates = new WeakMap<Test, Map<State, State>>()

/** Gives the state of the concurrent test that the running code belongs to, or else the mock's own. */
export function findState(given: State): State {
  if (!given.options.concurrent) return given
  const outside = given.outside ?? given
  const running = runner.currentTest()
  const problem = running ? undefined : runner.concurrencyProblem()
  if (problem) throw new Error(problem)
  if (!running?.isConcurrent) return outside
  const states = ownStates.get(running) ?? new Map<State, State>()
  ownStates.set(running, states)
  const own = states.get(outside) ?? createOwnState(outside, running)
  states.set(outside, own)
  return own
}

/** It inherits all else from the mock's state, and so sees each change of the options. */
function createOwnState(outside: State, running: Test): State {
  const own = Object.assign(Object.create(outside) as State, { outside })
  const framework = detachedFrom(outside.framework)
  running.onEnd(() => {
    for (const replay of own.replays.splice(0)) replay.close()
  })
  return addTestState(own, framework)
}

// Bun's `expect` accepts only one of Bun's own mock functions. So there, `fetchMock` is a second
// mock function around the inner one, and it records calls of its own.
import type { MockFunctionFactory } from '../types/jestMock'
import type { Implementation, MockFunction } from './mockFunction'

/** Returns the function that users get, which on other runners is `run` itself. */
export function wrapForBun(
  framework: MockFunctionFactory,
  inner: MockFunction,
  run: Implementation,
): Implementation {
  if (!inner.isNative) return run
  const wrapper = framework.fn(run) as Implementation
  // The wrapper follows a clear or a reset. Its own methods will have been replaced by ours.
  inner.onChange = () => {
    const { mockClear, mockImplementation, mockName, mock } = inner.fn
    if (!mock.calls.length) mockClear.call(wrapper)
    mockImplementation.call(wrapper, run)
    mockName.call(wrapper, inner.name)
  }
  return wrapper
}

// Chooses the runner. The rest of the library talks to it only through this file.
import { bunRunner } from './bun'
import { guardRunner } from './guard'
import { jestRunner } from './jest'
import type { Runner, Test } from './runner'
import { unknownRunner } from './unknown'
import { vitestRunner } from './vitest'

const RUNNERS = [jestRunner, vitestRunner, bunRunner]

export const runner: Runner = guardRunner(RUNNERS.find((each) => each.isActive()) ?? unknownRunner)

/** Whether the test's output already shows this error, on its own or quoted in another. */
export function hasPrinted(test: Test | undefined, { message }: Error): boolean {
  const errors = test?.errors() ?? []
  return errors.some((error) => String((error as Error | undefined)?.message).includes(message))
}

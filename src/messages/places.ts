// Where in the user's code something was set up.
import type { Origin } from '../http/origin'
import { core } from '../platform/node'
import { testPath } from '../runner/expectState'
import type { Test } from '../runner/test'

const FRAME = /^\s*at (?:.*? \()?((?:file:|\/|[a-z]:\\).*?):(\d+):\d+(?:\)|$)/im

/** Such as `users.test.js:12`, from the test file's folder. None for a method that a hook is. */
export function placeOf({ site }: Origin): string | undefined {
  const [, file, line] = FRAME.exec(String(site?.stack)) ?? []
  if (!file || /node_modules/.test(file)) return undefined
  const { dirname, relative } = core('path')
  const path = file.startsWith('file:') ? core('url').fileURLToPath(file) : file
  return `${relative(dirname(testPath() ?? `${process.cwd()}/.`), path)}:${line}`
}

/** With a leading space, or empty. `test` is the one that the message is about. */
export function at(origin: Origin | undefined, test?: Test): string {
  const place = origin && placeOf(origin)
  const setter = origin?.test
  const isEarlier = test && setter && setter !== test
  const earlier =
    setter?.id === test?.id
      ? 'try of this test'
      : `test, ${JSON.stringify(setter?.name.slice(0, 100))}`
  return (place ? ` at ${place}` : '') + (isEarlier ? ` (set by an earlier ${earlier})` : '')
}

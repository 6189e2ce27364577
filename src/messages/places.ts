// Where in the user's code something was set up.
import type { Origin } from '../http/origin'
import { core } from '../platform/node'
import { testPath } from '../runner/expectState'
import type { Test } from '../runner/test'

const FRAME = /^\s*at (?:.*? \()?((?:file:|\/|[a-z]:\\).*):(\d+):\d+\)?$/gim

/** Such as `users.test.js:12`, from the test file's folder. None for a method that a hook is. */
export function placeOf({ site }: Origin): string | undefined {
  const frames = [...String(site?.stack).matchAll(FRAME)]
  const [, file, line] = frames.find(([frame]) => !/node_modules|\.yarn/.test(frame)) ?? []
  if (!file) return undefined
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

import { core } from './node'

const NAMES = [
  'existsSync',
  'mkdirSync',
  'readFileSync',
  'realpathSync',
  'renameSync',
  'rmdirSync',
  'rmSync',
  'statSync',
  'writeFileSync',
] as const

const fs = core('fs')

/** Taken now, as a test may have put a spy on one by the time that it is needed. */
export const disk = Object.fromEntries(NAMES.map((name) => [name, fs[name]])) as Pick<
  typeof fs,
  (typeof NAMES)[number]
>

import { readdirSync, readFileSync } from 'fs'
import { join } from 'path'
import { ROOT } from './project'

const paths = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]

/** Each page of the manual, by its path from the root. */
export const PAGES = Object.fromEntries(
  paths.map((path) => [path, readFileSync(join(ROOT, path), 'utf8')]),
)

/** Returns the path of the example that a block quotes, if its first line names one. */
export const quotedExample = ({ code }) => /^\/\/ (examples\/\S+)\n/.exec(code)?.[1]

/** The stacks or stepOne.node.test.ts run these blocks, because they need another runner. */
export const isForTheStacks = (block) =>
  /^\/\/ (vitest\.config|(jest\.)?setup)\.mjs\n/.test(block.code) || !!quotedExample(block)

/** Every fenced block. `output` is the text block that directly follows one, if any. */
export const BLOCKS = paths.flatMap((page) =>
  [...PAGES[page].matchAll(/^```(\w*)\n([^]*?)^```\n(?:\n```text\n([^]*?)^```\n)?/gm)].map(
    ({ 1: language, 2: code, 3: output, index }) => {
      const line = PAGES[page].slice(0, index).split('\n').length
      return { page, place: `${page}:${line}`, language, code, output }
    },
  ),
)

import { buildSync } from 'esbuild'
import { ROOT } from '../support/project'

// In a circle, one of the modules would run before what it imports.
test('no run-time import goes in a circle', () => {
  const options = { bundle: true, write: false, metafile: true, packages: 'external' } as const
  const { inputs } = buildSync({
    ...options,
    platform: 'node',
    absWorkingDir: ROOT,
    entryPoints: ['src/core.ts'],
  }).metafile
  const left = new Set(Object.keys(inputs))
  for (let before = Infinity; left.size < before;) {
    before = left.size
    for (const file of left)
      if (!inputs[file].imports.some(({ path }) => left.has(path))) left.delete(file)
  }
  expect([...left]).toEqual([])
})

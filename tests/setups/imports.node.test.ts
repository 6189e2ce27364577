import { readdirSync, readFileSync } from 'fs'
import { dirname, join } from 'path'
import ts from 'typescript'
import { ROOT } from '../support/project'

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(ROOT, 'src', file), 'utf8'))
  const relative = importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
  return relative.map(({ fileName }) => `${join(dirname(file), fileName)}.ts`)
}

// In a cycle, one module would run before what it imports, and a reader has no place to start.
test('imports run one way, including those of types', () => {
  // The public types are left out, because the mock and its methods must refer to each other.
  const files = (readdirSync(join(ROOT, 'src'), { recursive: true }) as string[]).filter(
    (file) => file.endsWith('.ts') && !file.startsWith('types'),
  )
  const left = new Map(files.map((file) => [file, importsOf(file)]))
  const isImported = (file) => [...left.values()].some((imports) => imports.includes(file))
  for (let before = Infinity; left.size < before;) {
    before = left.size
    for (const [file, imports] of left) {
      if (!imports.some((each) => left.has(each)) || !isImported(file)) left.delete(file)
    }
  }
  expect(files.length).toBeGreaterThan(100)
  expect([...left.keys()]).toEqual([])
})

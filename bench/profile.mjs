// What a mock adds to a run, from a CPU profile. That repeats far better than the run's wall time.
import { readFileSync } from 'node:fs'

const MOCK_OR_CLASSES =
  /node_modules.(jest-fetch-mock|cross-fetch|node-fetch)|node:internal.deps.undici/

/** The samples under the mock's frames or those of the fetch classes, in percent of all the others. */
export function shareOfMock(file) {
  const { nodes, samples } = JSON.parse(readFileSync(file, 'utf8'))
  const byId = new Map(nodes.map((node) => [node.id, node]))
  const mocks = new Set()
  // A Set's loop also visits what is added meanwhile, so this reaches every descendant.
  for (const node of nodes) if (MOCK_OR_CLASSES.test(node.callFrame.url)) mocks.add(node.id)
  for (const id of mocks) for (const child of byId.get(id).children ?? []) mocks.add(child)
  const busy = samples.filter((id) => byId.get(id).callFrame.functionName !== '(idle)')
  const own = busy.filter((id) => mocks.has(id)).length
  return (100 * own) / (busy.length - own)
}

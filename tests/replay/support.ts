import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'fs'
import { tmpdir } from 'os'
import { join } from 'path'

/** A path for a HAR file, in a folder that is new for each test. */
export function useHarFile() {
  const file = {
    folder: '',
    path: '',
    text: () => readFileSync(file.path, 'utf8'),
    entries: () => JSON.parse(file.text()).log.entries,
    write(...entries) {
      writeFileSync(file.path, JSON.stringify({ log: { entries } }))
      return file.path
    },
  }
  beforeEach(() => {
    file.folder = mkdtempSync(join(tmpdir(), 'fetch-mock-har-'))
    file.path = join(file.folder, 'a.har')
  })
  afterEach(() => rmSync(file.folder, { recursive: true }))
  return file
}

/** An entry with no more than is needed. `line` is such as 'GET /a'. */
export function entry(line, text, response = {}, request = {}) {
  const [method, path] = line.split(' ')
  return {
    request: { method, url: `https://api.test${path}`, ...request },
    response: { status: 200, content: { text }, ...response },
  }
}

export const post = (body, headers = {}) => ({ method: 'POST', body, headers })

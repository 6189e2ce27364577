// Builds dist/. Jest loads each module anew for every test file, so an entry is a single file.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { buildSync } from 'esbuild'
import ts from 'typescript'

const COMMON_JS = ['index', 'factory', 'setup', 'native', 'types'].map((name) => `src/${name}.ts`)
const ES_MODULES = ['src/index.mts', 'src/factory.mts']
const LOADED_ON_FIRST_USE = ['src/expect/messages.ts', 'src/install/xhr.ts']

function bundle(entryPoints, options) {
  buildSync({
    entryPoints,
    outdir: 'dist',
    entryNames: '[name]',
    bundle: true,
    platform: 'node',
    target: 'node18',
    packages: 'external',
    external: ['./index.js', './factory.js'],
    logLevel: 'warning',
    ...options,
  })
}

/** Only the entries' own declarations: nothing public refers to the modules beneath them. */
function writeDeclarations() {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.')
  const output = { noEmit: false, declaration: true, emitDeclarationOnly: true }
  const folders = { rootDir: 'src', outDir: 'dist' }
  const program = ts.createProgram([...COMMON_JS, ...ES_MODULES], {
    ...options,
    ...output,
    ...folders,
  })
  const { diagnostics } = program.emit(undefined, (file, text) => {
    if (resolve(dirname(file)) === resolve('dist') && !file.includes('createFetchMock')) {
      writeFileSync(file, text)
    }
  })
  if (diagnostics.length) throw new Error('Declarations could not be generated. Run tsc.')
}

/** Under `automock`, Jest takes the file in a neighbouring __mocks__ instead of gutting ours. */
function writeAutomockGuards() {
  mkdirSync('dist/__mocks__')
  for (const name of ['index', 'factory']) {
    const jest = "require('@jest/globals').jest"
    writeFileSync(
      `dist/__mocks__/${name}.js`,
      `module.exports = ${jest}.requireActual('../${name}.js')\n`,
    )
  }
}

rmSync('dist', { recursive: true, force: true })
bundle([...COMMON_JS, ...LOADED_ON_FIRST_USE], { format: 'cjs' })
bundle(ES_MODULES, { format: 'esm', outExtension: { '.js': '.mjs' } })
writeDeclarations()
writeAutomockGuards()

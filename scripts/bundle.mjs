// Builds dist/. It has as few modules as possible, because Jest loads each one again for every test file.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { STATUS_CODES } from 'node:http'
import { join, relative, resolve, sep } from 'node:path'
import { build } from 'esbuild'
import { createRequire } from 'node:module'

const COMMON_JS = ['index', 'factory', 'setup', 'native', 'cross-fetch', 'openapi', 'types'].map(
  (name) => `src/entries/${name}.ts`,
)
const ES_MODULES = ['index', 'factory', 'vitest'].map((name) => `src/entries/${name}.mts`)
const isPublic = (file) =>
  [...COMMON_JS, ...ES_MODULES].includes(file.replaceAll(sep, '/')) ||
  file.startsWith(join('src/types', sep))

// In Jest's sandbox each read of a global goes through a slow interceptor, so these are read once.
// Promise is left out, because zone.js and React Native replace it.
const BUILT_INS = 'Array, Error, Function, JSON, Number, Object, Reflect, String, Symbol, Infinity'
// A test may stub the methods of its own collections. Those of Node's realm are out of its reach.
const COLLECTIONS = 'Map, Set, WeakMap, WeakSet'
const STATIC_METHOD = /\b(?:Array|JSON|Number|Object|Reflect|Symbol)\.[a-z]\w*(?=\()/g

const sourceFiles = () => readdirSync('src', { recursive: true }).map((name) => join('src', name))

/** Options by which the core reads built-ins such as `JSON.parse` once, before a test can stub them. */
function readingBuiltInsOnce(prelude) {
  const texts = sourceFiles().flatMap((file) =>
    file.endsWith('.ts') ? readFileSync(file, 'utf8') : [],
  )
  const methods = [...new Set(texts.join('').match(STATIC_METHOD))].sort()
  const variableOf = (method) => method.replace('.', '$')
  const lines = [
    `'use strict'; const { globalThis, ${BUILT_INS} } = global;`,
    `const { ${COLLECTIONS} } = typeof realm === 'undefined' ? global : realm;`,
    `const ${methods.map((method) => `${variableOf(method)} = ${method}`).join(', ')};`,
  ]
  return {
    banner: { js: lines.join('\n') + prelude },
    define: Object.fromEntries(methods.map((method) => [method, variableOf(method)])),
  }
}

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'))

function bundle(entryPoints, options) {
  return build({
    entryPoints,
    absWorkingDir: process.cwd(),
    outdir: 'dist',
    entryNames: '[name]',
    bundle: true,
    platform: 'node',
    target: 'node18',
    packages: 'external',
    external: ['./index.js', './factory.js', 'jest-fetch-mock/factory'],
    logLevel: 'warning',
    ...options,
    define: { PACKAGE_VERSION: JSON.stringify(version), ...options.define },
  })
}

const useBrowserHost = {
  name: 'browser-host',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/nodeHost$/ }, () => ({
      path: resolve('src/platform/browserHost.ts'),
    })),
}

const BUNDLED = [
  'buffer',
  'base64-js',
  'ieee754',
  'whatwg-mimetype',
  '@jridgewell/trace-mapping',
  '@jridgewell/sourcemap-codec',
  '@jridgewell/resolve-uri',
]

/** The browser's bundle holds other packages, whose licences have to go with it. */
function writeLicences() {
  const texts = BUNDLED.map((name) => {
    const folder = join('node_modules', name)
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))
    return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`
  })
  writeFileSync('dist/browser.licences.txt', texts.join('\n\n'))
}

async function writeBrowserBundles() {
  const asModule = { format: 'esm', outExtension: { '.js': '.mjs' }, target: 'es2020' }
  await bundle(['src/entries/browser.ts'], {
    ...asModule,
    platform: 'browser',
    packages: 'bundle',
    plugins: [useBrowserHost],
    define: { REASON_PHRASES: JSON.stringify(STATUS_CODES) },
  })
  await bundle(['src/entries/factoryForBundlers.mts'], { ...asModule, external: ['./factory.mjs'] })
  writeLicences()
}

/** Writes declarations only for the entries and types/, because nothing public refers to other modules. */
export function writeDeclarations() {
  // TypeScript is slow to load, and most test runs do not need it.
  const ts = createRequire(import.meta.url)('typescript')
  mkdirSync('dist/types', { recursive: true })
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.')
  // `npm run lint` checks the types.
  const output = { noCheck: true, noEmit: false, declaration: true, emitDeclarationOnly: true }
  const folders = { rootDir: 'src', outDir: 'dist' }
  const program = ts.createProgram([...COMMON_JS, ...ES_MODULES], {
    ...options,
    ...output,
    ...folders,
  })
  for (const file of program.getSourceFiles()) {
    if (!isPublic(relative('.', file.fileName))) continue
    // The declarations of the entries go directly into dist/, beside their bundles.
    const { diagnostics } = program.emit(file, (path, text) =>
      writeFileSync(
        path.replace('dist/entries/', 'dist/'),
        text.replaceAll("'../types/", "'./types/"),
      ),
    )
    if (diagnostics.length) throw new Error('Declarations could not be generated. Run tsc.')
  }
}

/** Under `automock`, Jest uses the file in a neighbouring __mocks__ instead of automocking ours. */
function writeAutomockGuards() {
  mkdirSync('dist/__mocks__', { recursive: true })
  for (const name of ['index', 'factory', 'openapi']) {
    const jest = "require('@jest/globals').jest"
    writeFileSync(
      `dist/__mocks__/${name}.js`,
      `module.exports = ${jest}.requireActual('../${name}.js')\n`,
    )
  }
}

// Jest 27 and older ignore `exports`, so each public path also needs a real file.
const SHIMS = {
  'cross-fetch.js': "require('./dist/cross-fetch.js')",
  'factory.js': "module.exports = require('./dist/factory.js')",
  'native.js': "require('./dist/native.js')",
  'openapi.js': "module.exports = require('./dist/openapi.js')",
  'setup.js': "require('./dist/setup.js')",
  'setupJest.js': "require('./dist/setup.js')",
  'src/index.js': "module.exports = require('../dist/index.js')",
}

function writeShims() {
  for (const [file, code] of Object.entries(SHIMS)) writeFileSync(file, `${code}\n`)
}

/**
 * Minifies the core, because it is read and compiled for every test file. As a separate pass over a
 * plain script, esbuild shortens only local names, so stack traces still name functions and methods.
 */
function minifyCore(sourcemap) {
  return build({
    entryPoints: ['dist/core.js'],
    outfile: 'dist/core.js',
    absWorkingDir: process.cwd(),
    allowOverwrite: true,
    minify: true,
    lineLimit: 120,
    platform: 'node',
    target: 'node18',
    sourcemap,
    logLevel: 'warning',
  })
}

/** `instrument(source, path)` may change each source file first, and `prelude` runs before the core. */
export async function writeBundles({ instrument, prelude = '', sourcemap = false } = {}) {
  const setup = (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: instrument(readFileSync(path, 'utf8'), path),
      loader: 'ts',
    }))
  const plugins = instrument ? [{ name: 'instrument', setup }] : []
  await bundle([...COMMON_JS, 'src/platform/worker.ts'], { format: 'cjs' })
  await bundle(['src/entries/core.ts'], {
    format: 'cjs',
    plugins,
    sourcemap,
    ...readingBuiltInsOnce(prelude),
  })
  await minifyCore(sourcemap)
  await bundle(ES_MODULES, { format: 'esm', outExtension: { '.js': '.mjs' } })
  await writeBrowserBundles()
  writeAutomockGuards()
  writeShims()
}

export function areDeclarationsStale() {
  const writtenAt = statSync('dist/index.d.ts', { throwIfNoEntry: false })?.mtimeMs ?? 0
  return sourceFiles().some((file) => isPublic(file) && statSync(file).mtimeMs > writtenAt)
}

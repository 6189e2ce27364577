import js from '@eslint/js'
import { defineConfig, globalIgnores } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

// From the bottom up. A folder may import only from those before it.
const LAYERS = [
  'platform',
  'text',
  'runners',
  'body',
  'classes',
  'call',
  'matching',
  'routes',
  'history',
  'failures',
  'clients',
  'replay',
  'expect',
  'install',
  'mock',
  'entries',
]

// The folders inside replay/, in the same way.
const REPLAY_LAYERS = ['har', 'redact', 'lookup', 'record']

const above = (layers, layer) => layers.slice(layers.indexOf(layer) + 1)
const forbid = (folder, higherFolders) => ({
  files: [`src/${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: higherFolders.map((higher) => `**/../${higher}/**`) },
    ],
  },
})

const layering = [
  ...LAYERS.slice(0, -1).map((layer) => forbid(layer, above(LAYERS, layer))),
  ...REPLAY_LAYERS.map((layer) =>
    forbid(`replay/${layer}`, [...above(REPLAY_LAYERS, layer), ...above(LAYERS, 'replay')]),
  ),
]

export default defineConfig(
  globalIgnores(['dist', 'coverage']),
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: {
      globals: { ...globals.node, ...globals.browser, ...globals.jest, fetchMock: 'readonly' },
    },
  },
  {
    ignores: ['src/**/*.{ts,mts}'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['**/*.jsx'], languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  { files: ['tests/compat/fixtures/bun/**'], languageOptions: { globals: { Bun: 'readonly' } } },
  {
    // dtslint checks the type of a bare expression.
    files: ['types/**'],
    rules: { '@typescript-eslint/no-unused-expressions': 'off' },
  },
  {
    files: ['src/**/*.{ts,mts}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      curly: ['error', 'multi-line'],
      'no-nested-ternary': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-require-imports': ['error', { allowAsImport: true }],
      // fetch turns any value into text and rejects with any value, and so must its mock.
      '@typescript-eslint/no-base-to-string': 'off',
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
      // The library's methods work unbound, and the platform's are called with their `this`.
      '@typescript-eslint/unbound-method': 'off',
      // `async` is also how a throw becomes a rejection.
      '@typescript-eslint/require-await': 'off',
    },
  },
  layering,
)

import { nodeBuiltin } from '../platform/host'
import { isRecord, tagOf } from '../platform/objects'
import { runner } from '../runners/current'
import { badValue } from '../text/errors'
import { plainName } from '../text/names'
import { isCredentialName } from '../text/secretNames'
import type { Redactor } from '../text/secrets'
import type { SentRequest } from '../types/fetch'
import type { ReplayOptions } from '../types/options'
import { PLACEHOLDER } from './har/har'

export type Normalize = (request: SentRequest) => unknown

export interface Settings {
  readonly path: string
  record: 'none' | 'missing' | 'all'
  /** The entries of `redact`, keyed by their normalised spelling. */
  listed: Map<string, string>
  /** The names in `keep`, in their normalised spelling. */
  kept: Set<string>
  /** Redacts every value under a secret name, which is the rule for requests. */
  redactor: Redactor
  /** Whether a key or field is left out of a match. */
  isIgnored: (name: string) => boolean
  normalize?: Normalize
}

const OPTIONS = Object.keys({
  record: true,
  ignore: true,
  redact: true,
  keep: true,
  normalize: true,
} satisfies Record<keyof ReplayOptions, true>)

/** Validates the arguments of `replay()`. */
export function parseSettings(args: unknown[]): Settings {
  const [file, options = {}] = args.length === 1 && isRecord(args[0]) ? [undefined, args[0]] : args
  if (!isRecord(options) || Object.keys(options).some((name) => !OPTIONS.includes(name))) {
    throw badValue(
      'options',
      `an object with any of ${OPTIONS.join(', ')}`,
      isRecord(options) ? Object.keys(options) : options,
    )
  }
  const { normalize } = options
  if (normalize !== undefined && typeof normalize !== 'function') {
    throw badValue('normalize', 'a function of the request', normalize)
  }
  const ignored = parseNames('ignore', options.ignore)
  // An environment variable that holds a secret may not be set where a test only replays.
  const redacted = parseNames(
    'redact',
    Array.isArray(options.redact) ? options.redact.filter((each) => each ?? false) : options.redact,
  )
  const listed = new Map(redacted.map((text) => [plainName(text), text]))
  const kept = new Set(parseNames('keep', options.keep).map(plainName))
  const isSecret = (name: string): boolean =>
    (isCredentialName(name) || listed.has(plainName(name))) && !kept.has(plainName(name))
  let path = file === undefined ? undefined : parsePath(file)
  return {
    // In `setupFiles`, the test file is not known yet.
    get path() {
      path ??= defaultPath()
      return path
    },
    normalize: normalize as Normalize | undefined,
    record: parseRecord(options.record),
    listed,
    kept,
    redactor: { isSecret, placeholder: PLACEHOLDER },
    // A form writes nested keys as `user[timestamp]`.
    isIgnored: (name) =>
      isSecret(name) || [name, ...name.split(/[[\]]/)].some((part) => ignored.includes(part)),
  }
}

function defaultPath(): string {
  const { basename, dirname, join } = nodeBuiltin('path')
  const testFile = runner.testPath()
  if (!testFile) {
    throw new TypeError('No test file is running, so give replay() the path of a HAR file.')
  }
  return join(dirname(testFile), '__recordings__', `${basename(testFile)}.har`)
}

function parsePath(file: unknown): string {
  const isUrl = tagOf(file) === 'URL'
  const text = isUrl ? String(file) : file
  if (typeof text === 'string' && text.startsWith('file:')) {
    return nodeBuiltin('url').fileURLToPath(text)
  }
  if (typeof text === 'string' && text && !isUrl && !/^https?:/.test(text)) {
    return nodeBuiltin('path').resolve(text)
  }
  throw badValue('The file', 'a path or a file URL', file)
}

function parseNames(option: string, given: unknown = []): string[] {
  if (Array.isArray(given) && given.every((name): name is string => typeof name === 'string')) {
    return [...given]
  }
  throw badValue(
    option,
    option === 'redact' ? 'a list of names or values' : 'a list of names',
    Array.isArray(given) ? given.filter((each) => typeof each !== 'string') : given,
  )
}

/** `record: false` keeps a file as it is, whatever the environment says. */
function parseRecord(given: unknown): Settings['record'] {
  if (given === false) return 'none'
  if (given === 'all') return 'all'
  if (given !== undefined && given !== true) throw badValue('record', "true, false or 'all'", given)
  const variable = process.env.FETCH_MOCK_RECORD ?? ''
  if (!['', '0', 'false', '1', 'true', 'all'].includes(variable)) {
    throw badValue('FETCH_MOCK_RECORD', '0, 1 or all', variable)
  }
  if (variable === 'all') return 'all'
  return given || variable === '1' || variable === 'true' ? 'missing' : 'none'
}

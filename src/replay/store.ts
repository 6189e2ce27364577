// Everything that is known about one HAR file, across all the `replay()` calls that use it.
import { runner } from '../runners/current'
import { currentOwner } from './currentOwner'
import type { Owner } from './har/har'
import { HarFile } from './har/harFile'
import { Writer } from './har/writer'
import type { Position } from './lookup/playback'
import type { Recording } from './record/recording'
import { Sweep } from './record/sweep'
import { KnownSecrets } from './redact/knownSecrets'
import { Placeholders } from './redact/placeholders'
import { RecordingSecrets } from './redact/recordingSecrets'

/**
 * One test's or one hook's use of the file. It outlives each `replay()`, because a retry or a second
 * hook may call that again.
 */
export class Session {
  /**
   * What the test recorded in its failed attempts.
   * A retry is not answered from those, and replaces them.
   */
  readonly failedAttempts: Recording[] = []
  /** The recordings that are not written until their test ends. */
  readonly heldRecordings = new Set<Recording>()
  /** False until the session has recorded a call. */
  hasRecorded = false
  /** The hooks of a block share one recording, however often they call `replay()`. */
  hookRecording?: Recording
  /** They also share a position in their entries: one while recording, and one while replaying. */
  readonly hookPositions: { recording?: Position; replaying?: Position } = {}

  constructor(readonly owner: Owner) {}
}

/** A store lives as long as the library stays loaded, which is usually one test file. */
export class Store {
  readonly file: HarFile
  readonly writer: Writer
  /** A token from a `beforeAll` is used by every test, so all sessions share these. */
  private readonly secrets = new KnownSecrets()
  readonly sweep: Sweep
  /** The placeholders of the hooks, by test file. */
  private readonly hookPlaceholders = new Map<string, Placeholders>()
  private readonly sessions = new Map<string, Session>()
  private testFile?: object

  constructor(readonly path: string) {
    this.file = new HarFile(path)
    this.sweep = new Sweep(path, this.secrets)
    this.writer = new Writer(this.file, this.sweep)
  }

  /** Returns the session of the test or hook that is running. */
  currentSession(): Session {
    // Under Vitest's `isolate: false`, a store outlives the test file.
    if (this.testFile !== runner.currentFile()) this.sessions.clear()
    this.testFile = runner.currentFile()
    const owner = currentOwner(this.path)
    const key = JSON.stringify(owner)
    const session = this.sessions.get(key) ?? new Session(owner)
    this.sessions.set(key, session)
    return session
  }

  /**
   * A test's placeholders follow those of the hooks,
   * because it may compare a token with one from `beforeAll`.
   */
  secretsFor(owner: Owner): RecordingSecrets {
    const shared = this.hookPlaceholders.get(owner.file) ?? new Placeholders()
    this.hookPlaceholders.set(owner.file, shared)
    return new RecordingSecrets(this.secrets, owner.hook ? shared : new Placeholders(shared), owner)
  }
}

const stores = new Map<string, Store>()

export function storeOf(path: string): Store {
  const store = stores.get(path) ?? new Store(path)
  stores.set(path, store)
  return store
}

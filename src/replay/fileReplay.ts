// One call of `replay()`. It gives each session a playback and a recording for its file.
import type { Call } from '../call/call'
import type { FixedReply } from '../call/reply'
import type { Setup } from '../call/setup'
import { runner } from '../runners/current'
import { networkError, NO_CONNECTION } from '../text/errors'
import { currentTestNames } from './currentOwner'
import type { HarEntry } from './har/har'
import { toSaved } from './har/harFile'
import { entriesOwnedBy } from './har/owner'
import { toReply, withPortOf } from './har/toReply'
import { Archive } from './lookup/archive'
import { explainMiss } from './lookup/explain'
import { normalized } from './lookup/normalize'
import { Playback, type LoadedFile, type Match, type Position } from './lookup/playback'
import { plainCall, toComparable, type Comparable } from './lookup/request'
import type { Target } from './record/merge'
import { Recorder } from './record/recorder'
import { Recording, type RecorderHost } from './record/recording'
import type { Settings } from './settings'
import { storeOf, type Session, type Store } from './store'

/** Answers calls from one HAR file, and records to that file on request. */
export class FileReplay {
  private file?: LoadedFile
  private readonly playbacks = new Map<Session, Playback>()
  /** Replays of the same file share this, so that they keep each other's calls. */
  private readonly recordings: Map<Session, Recording>
  /** The user's `normalize` runs only once for each call. */
  private readonly comparables = new WeakMap<Call, Comparable>()

  /** `others` are the replays that are already in use. */
  constructor(
    readonly setup: Setup,
    readonly settings: Settings,
    private readonly host: RecorderHost,
    others: FileReplay[],
  ) {
    const sibling = others.find(
      (other) => this.isRecording && other.isRecording && other.settings.path === settings.path,
    )
    this.recordings = sibling?.recordings ?? new Map<Session, Recording>()
    // Even a test that makes no call needs a recording, which drops its old entries.
    if (settings.record === 'all' && runner.currentTest()) this.currentRecording()
  }

  get isRecording(): boolean {
    return this.settings.record !== 'none'
  }

  find(call: Call): Match | undefined {
    const playback = this.currentPlayback()
    return playback.isEmpty ? undefined : playback.find(this.comparableOf(call))
  }

  /** Sends the call, and saves the result. `match` is what the file had for it. */
  record(call: Call, send: () => Promise<Response>, match?: Match): Promise<Response> {
    const recording = this.currentRecording()
    // A body or `normalize` can make a call unfit for replay, and then it must fail now.
    if (call.body || this.settings.normalize) this.comparableOf(call)
    recording.replacesOldEntries ||=
      this.settings.record === 'all' && this.currentPlayback().position.entries.length > 0
    const target = this.targetOf(call, match)
    if (target?.kind === 'own') match?.markServed()
    return new Recorder(call, { target }, recording, this.settings, this.host).record(send)
  }

  replyFrom(entry: HarEntry, call: Call): FixedReply {
    const { path } = this.settings
    const reply = toReply(entry, path, call)
    if (reply) return withPortOf(call.url, reply, entry)
    const number = this.load().all.entries.indexOf(entry) + 1
    const subject = number ? `Entry ${number}` : 'An entry'
    throw networkError(
      `${subject} of ${path} has the status ${entry.response.status}.`,
      NO_CONNECTION,
    )
  }

  explainMiss(call: Call): string[] {
    const { owner } = this.store.currentSession()
    return explainMiss(this.settings, this.load(), this.comparableOf(call), owner)
  }

  /** Call this when the replay is removed. */
  close(): void {
    for (const [session, recording] of this.recordings) {
      if (recording.close()) this.recordings.delete(session)
    }
    this.playbacks.clear()
    this.file = undefined
  }

  /** In `setupFiles`, the default path is not known yet. */
  private get store(): Store {
    return storeOf(this.settings.path)
  }

  private targetOf(call: Call, match: Match | undefined): Target | undefined {
    if (this.settings.record === 'all') return { kind: 'unnamed', request: this.comparableOf(call) }
    if (!match) return undefined
    const request = this.comparableOf(call)
    if (!match.isOwn) return { kind: 'denied', request }
    return match.isRepeat ? undefined : { kind: 'own', request, entry: match.entry }
  }

  /** A replay sees its file as it was at the first call. */
  private load(): LoadedFile {
    if (this.file) return this.file
    const { settings, store } = this
    const session = store.currentSession()
    if (settings.record !== 'all') for (const held of session.heldRecordings) held.writeNow()
    // While recording, other tests' unwritten entries cannot answer a call,
    // so they need not be flushed.
    const isNeeded = (change: unknown): boolean =>
      !this.isRecording || (change instanceof Recording && change.session === session)
    if ([...store.writer.waiting].some(isNeeded)) store.writer.writeWaiting()
    const har = store.file.load()
    const entries = har?.entries ?? []
    this.file = {
      exists: !!har,
      isOurs: !!har?.isOurs,
      all: new Archive(entries, settings),
      unowned: new Archive(entriesOwnedBy(undefined, entries), settings),
      served: new Set(),
    }
    return this.file
  }

  private currentPlayback(): Playback {
    const session = this.store.currentSession()
    const known = this.playbacks.get(session)
    if (known) return known
    const position = this.positionOf(session)
    const playback = new Playback(
      this.settings,
      this.load(),
      session.owner,
      currentTestNames(),
      position,
    )
    this.playbacks.set(session, playback)
    runner.currentTest()?.onEnd(() => void this.playbacks.delete(session))
    return playback
  }

  private positionOf(session: Session): Position {
    const { owner, hookPositions } = session
    // After a hook has recorded, a replay must read the new entries.
    const isShared = owner.hook && (this.isRecording || !session.hookRecording)
    if (!isShared) return this.startingPosition(session)
    const mode = this.isRecording ? 'recording' : 'replaying'
    hookPositions[mode] ??= this.startingPosition(session)
    return hookPositions[mode]
  }

  /**
   * While recording, the entries of a failed attempt are left out,
   * so that a retry reaches the server.
   */
  private startingPosition({ owner, failedAttempts }: Session): Position {
    const isFromFailedAttempt = (entry: HarEntry): boolean =>
      this.isRecording && failedAttempts.some((attempt) => attempt.hasWritten(toSaved(entry).text))
    const own = entriesOwnedBy(owner, this.load().all.entries)
    return { entries: own.filter((entry) => !isFromFailedAttempt(entry)), served: new Set() }
  }

  private currentRecording(): Recording {
    const { settings, store, host, recordings } = this
    const session = store.currentSession()
    if (session.owner.hook) {
      session.hookRecording ??= new Recording(settings, store, session, undefined, host)
      return session.hookRecording
    }
    const known = recordings.get(session)
    if (known) return known
    const test = runner.currentTest()
    const recording = new Recording(settings, store, session, test, host)
    recordings.set(session, recording)
    test?.onEnd(endRecording(session, recordings))
    return recording
  }

  private comparableOf(call: Call): Comparable {
    const comparable =
      this.comparables.get(call) ??
      toComparable(normalized(plainCall(call), this.settings.normalize), this.settings)
    this.comparables.set(call, comparable)
    return comparable
  }
}

/**
 * Creates the callback for a test's end.
 * It must not hold the recording, which a reset frees sooner.
 */
function endRecording(session: Session, recordings: Map<Session, Recording>): () => void {
  return () => {
    recordings.get(session)?.end()
    recordings.delete(session)
  }
}

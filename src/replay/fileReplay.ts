// One call of `replay()`. It gives each session a playback and a recording for its file.
import { Call } from '../call/call'
import { joinHeaders } from '../call/headers'
import type { FixedReply } from '../call/reply'
import { Setup } from '../call/setup'
import { runner } from '../runners/current'
import { networkError, NO_CONNECTION } from '../text/errors'
import { isDenied, type HarEntry } from './har/har'
import { loadHar, toSaved } from './har/harFile'
import { belongsTo, entriesOwnedBy, ownerOf } from './har/owner'
import { asksIfChanged, whyUnusable, toReply, withPortOf } from './har/toReply'
import { waitingFor, writeWaiting } from './har/writer'
import { Archive } from './lookup/archive'
import { explainMiss } from './lookup/explain'
import { normalized } from './lookup/normalize'
import { Playback, type LoadedFile, type Match, type Position } from './lookup/playback'
import { plainCall, toComparable, type Comparable } from './lookup/request'
import { Recorder } from './record/recorder'
import { Recording, type RecordedCall, type RecorderHost } from './record/recording'
import { currentSession, Session } from './session'
import type { Settings } from './settings'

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
    const { owner } = recording.session
    const recorded: RecordedCall = { request: () => this.comparableOf(call) }
    // A body or `normalize` can make a call unfit for replay, and then it must fail now.
    if (call.body || this.settings.normalize) recorded.request()
    if (this.settings.record === 'all') {
      const acceptsNotModified = asksIfChanged({ headers: joinHeaders(call.headers) })
      // If no test is known, the file's entries for other requests may belong to other callers.
      const isReplaceable = (entry: HarEntry): boolean =>
        !ownerOf(entry) || (!owner.name && belongsTo(entry, { file: owner.file }))
      recorded.replaces = (entry) =>
        isReplaceable(entry) && !whyUnusable(entry, acceptsNotModified, this.settings.path)
    } else if (match && !match.isOwn) {
      recorded.replaces = (entry) => !ownerOf(entry) && !!entry.response && isDenied(entry)
    } else if (match && !match.isRepeat) {
      recorded.inPlaceOf = match.entry
      match.markServed()
    }
    return new Recorder(call, recorded, recording, this.settings, this.host).record(send)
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
    const { owner } = currentSession(this.settings.path)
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

  /** A replay sees its file as it was at the first call. */
  private load(): LoadedFile {
    if (this.file) return this.file
    const { settings } = this
    const session = currentSession(settings.path)
    // While recording, other tests' unwritten entries cannot answer a call, so they need not be
    // flushed.
    const isNeeded = (change: unknown): boolean =>
      !this.isRecording || (change instanceof Recording && change.session === session)
    if (waitingFor(settings.path).some(isNeeded)) writeWaiting(settings.path)
    const har = loadHar(settings.path)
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
    const session = currentSession(this.settings.path)
    const known = this.playbacks.get(session)
    if (known) return known
    const { owner, testNames } = session
    const position = this.positionOf(session)
    const playback = new Playback(this.settings, this.load(), owner, testNames, position)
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
   * While recording, the entries of a failed attempt are left out, so that a retry reaches the
   * server.
   */
  private startingPosition({ owner, failedAttempts }: Session): Position {
    const isFromFailedAttempt = (entry: HarEntry): boolean =>
      this.isRecording && failedAttempts.some((attempt) => attempt.hasWritten(toSaved(entry).text))
    const own = entriesOwnedBy(owner, this.load().all.entries)
    return { entries: own.filter((entry) => !isFromFailedAttempt(entry)), served: new Set() }
  }

  private currentRecording(): Recording {
    const { settings, host, recordings } = this
    const session = currentSession(settings.path)
    if (session.owner.hook) {
      session.hookRecording ??= new Recording(settings, session, undefined, host)
      return session.hookRecording
    }
    const known = recordings.get(session)
    if (known) return known
    const test = runner.currentTest()
    const recording = new Recording(settings, session, test, host)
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
 * Creates the callback for a test's end. It must not hold the recording, which a reset frees
 * sooner.
 */
function endRecording(session: Session, recordings: Map<Session, Recording>): () => void {
  return () => {
    recordings.get(session)?.end()
    recordings.delete(session)
  }
}

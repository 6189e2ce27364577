// One call of `replay()`: which entry of its file answers a call.
import type { Call } from '../call/call'
import { headerValue } from '../call/headers'
import type { FixedReply } from '../call/reply'
import type { Setup } from '../call/setup'
import { networkError, NO_CONNECTION } from '../platform/errors'
import type { URL } from '../platform/host'
import { isLoopback, originOf, withoutLoopbackPort } from '../platform/url'
import { runner } from '../runners/current'
import { Archive } from './lookup/archive'
import { explainMiss } from './lookup/explain'
import { isDenied, type HarEntry, type Owner } from './har/har'
import { loadHar, toLine, type HarFile } from './har/harFile'
import { headersConflict, headerScore } from './lookup/headerFit'
import { normalized } from './lookup/normalize'
import type { Settings } from './settings'
import {
  belongsTo,
  callerKey,
  currentCaller,
  entriesOf,
  likeness,
  ownerOf,
  type Caller,
} from './har/owner'
import { PendingRecording, type RecordedCall, type RecorderHost } from './record/recording'
import { Recorder } from './record/recorder'
import { keyOf, plainCall, toComparable, urlOf, type Comparable } from './lookup/request'
import { runOf, type Turns } from './record/runs'
import { flawOf, isConditional, toReply } from './har/toReply'
import { waitingFor, writeWaiting } from './har/writer'

/** The entries that may answer one request of a test, and the place of the next. */
interface Queue {
  entries: HarEntry[]
  next: number
}

/** Which entries one test or hook has been served. */
interface Session {
  caller: Caller
  own: Archive
  queues: Map<string, Queue>
  served: Set<HarEntry>
  /** The test whose entries this one borrows, where it has none of its own. */
  borrowedFrom?: Owner
}

/** The entry whose turn it is. */
export interface Match {
  entry: HarEntry
  isOwn: boolean
  /** The other test or hook that recorded it, if any did. */
  borrowedFrom?: Owner
  /** True once every entry has had its turn, when the last is served again. */
  isRepeat: boolean
  /** All the entries that could answer. */
  alternatives: HarEntry[]
  /** Gives the entry as a reply, and moves on to the next. A call that was never answered has none. */
  take(): FixedReply | undefined
}

export class Replay {
  readonly recorder: Recorder
  private loaded?: { file?: HarFile; archive: Archive }
  private readonly sessions = new Map<unknown, Session>()
  /** Entries that name no test or hook are served in one order, across all callers. */
  private readonly servedUnnamed = new Set<HarEntry>()
  private readonly archives = new WeakMap<HarEntry[], Archive>()
  private readonly comparables = new WeakMap<Call, Comparable>()

  /** `others` are the replays in use. Those of the same file write it together. */
  constructor(
    readonly setup: Setup,
    readonly settings: Settings,
    host: RecorderHost,
    others: Replay[],
  ) {
    const sibling = this.isRecording
      ? others.find((other) => other.isRecording && other.settings.path === settings.path)
      : undefined
    this.recorder = sibling?.recorder ?? new Recorder(settings, host)
    if (settings.record === 'all' && runner.currentTest()) {
      this.recorder.recordingOf(currentCaller(settings.path))
    }
  }

  get isRecording(): boolean {
    return this.settings.record !== 'none'
  }

  find(call: Call): Match | undefined {
    const session = this.session()
    // A first recording has nothing to look through.
    if (!session.own.entries.length && !this.load().archive.entries.length) return undefined
    const queue = this.queueFor(session, call)
    const { entries } = queue
    if (!entries.length) return undefined
    const served = this.servedAmong(entries[0]!, session)
    while (queue.next < entries.length - 1 && served.has(entries[queue.next]!)) queue.next++
    const entry = entries[queue.next]!
    const take = (): FixedReply | undefined => {
      served.add(entry)
      return entry.response._unanswered ? undefined : this.replyFrom(entry, call)
    }
    const isOwn = belongsTo(entry, session.caller.owner) || isOfEarlierFormat(entry, session.caller)
    return {
      entry,
      isOwn,
      borrowedFrom: isOwn ? undefined : ownerOf(entry),
      isRepeat: served.has(entry),
      alternatives: entries,
      take,
    }
  }

  /** Sends the call, and saves what comes back. `match` is what the file had for it. */
  record(call: Call, send: () => Promise<Response>, match?: Match): Promise<Response> {
    const session = this.session()
    const { caller } = session
    const recorded: RecordedCall = { request: () => this.comparableOf(call) }
    // A body or `normalize` can make a call unfit for replay, which must fail it now.
    if (call.body || this.settings.normalize) recorded.request()
    if (this.settings.record === 'all') {
      const asksIfChanged = asksWhetherChanged(call)
      // Where no test is known, the file's entries for other requests may be another caller's.
      recorded.replaces = (entry) =>
        (!ownerOf(entry) ||
          (!caller.owner.name && belongsTo(entry, { file: caller.owner.file }))) &&
        !flawOf(entry, asksIfChanged, this.settings.path)
    } else if (match && !match.isOwn) {
      recorded.replaces = (entry) => !ownerOf(entry) && !!entry.response && isDenied(entry)
    } else if (match && !match.isRepeat) {
      recorded.inPlaceOf = match.entry
      this.servedAmong(match.entry, session).add(match.entry)
    }
    return this.recorder.record(call, send, caller, recorded, this.settings)
  }

  /** Call this when the replay is removed. */
  close(): void {
    this.recorder.close()
    this.sessions.clear()
    this.loaded = undefined
  }

  explainMiss(call: Call): string[] {
    const { file, archive } = this.load()
    return explainMiss(this.settings, file && archive, this.comparableOf(call))
  }

  /** A replay sees its file as it was at the first call. */
  private load(): { file?: HarFile; archive: Archive } {
    if (this.loaded) return this.loaded
    const file = this.readFile()
    return (this.loaded = { file, archive: new Archive(file?.entries ?? [], this.settings) })
  }

  private readFile(): HarFile | undefined {
    const { path } = this.settings
    // While recording, what other tests have yet to write could not answer anyway.
    const isNeeded = (change: unknown): boolean =>
      !this.isRecording || (change instanceof PendingRecording && change.caller.key === callerKey())
    if (waitingFor(path).some(isNeeded)) writeWaiting(path)
    return loadHar(path)
  }

  private session(): Session {
    let session = this.sessions.get(callerKey())
    if (session) return session
    const caller = currentCaller(this.settings.path)
    const { entries, served } = this.turnsOf(caller)
    session = { caller, own: new Archive(entries, this.settings), queues: new Map(), served }
    this.sessions.set(caller.key, session)
    caller.test?.onEnd(() => void this.sessions.delete(caller.key))
    return session
  }

  /** What this run has recorded is left out while it records, so that each call reaches the server. */
  private turnsOf(caller: Caller): Turns {
    const run = runOf(caller, this.settings.path)
    const isOfFailedTry = (entry: HarEntry): boolean =>
      this.isRecording && run.failedTries.some((earlier) => earlier.hasWritten(toLine(entry).text))
    const read = (): Turns => {
      const own = entriesOf(caller.owner, this.load().archive.entries)
      return { entries: own.filter((entry) => !isOfFailedTry(entry)), served: new Set() }
    }
    if (!caller.owner.hook) return read()
    if (this.isRecording) return (run.turnsWhileRecording ??= read())
    return run.recording ? read() : (run.turnsOnReplay ??= read())
  }

  private servedAmong(entry: HarEntry, { caller, served }: Session): Set<HarEntry> {
    return ownerOf(entry) && !isOfEarlierFormat(entry, caller) ? served : this.servedUnnamed
  }

  private queueFor(session: Session, call: Call): Queue {
    const request = this.comparableOf(call)
    const { method, origin, path, files, headers, secrets } = request
    const id = JSON.stringify([method, origin, path, files, headers, [...secrets]]) + keyOf(request)
    const queue = session.queues.get(id) ?? { entries: this.entriesFor(session, call), next: 0 }
    session.queues.set(id, queue)
    return queue
  }

  /** The test's own entries go first, then those that name no test, and then other tests'. */
  private entriesFor(session: Session, call: Call): HarEntry[] {
    const request = this.comparableOf(call)
    const asksIfChanged = asksWhetherChanged(call)
    const isUsable = (entry: HarEntry): boolean => !flawOf(entry, asksIfChanged, this.settings.path)
    const findIn = (archive: Archive): HarEntry[] => {
      const exact = archive.find(request)
      return (exact.length ? exact : archive.findThroughPlaceholders(request)).filter(isUsable)
    }
    const saved = (entry: HarEntry): Comparable => session.own.comparablesOf(entry)[0]!
    const ownIn = (archive: Archive): HarEntry[] => {
      // While recording, a call that asks for something else is a new call.
      const fitting = findIn(archive).filter(
        (entry) => !this.isRecording || !headersConflict(request, saved(entry)),
      )
      return fitting.length > 1
        ? highest(fitting, (entry) => headerScore(request, saved(entry)))
        : fitting
    }
    const { caller } = session
    const own = ownIn(session.own)
    if (own.length) return own
    const ofFile = caller.owner.hook ? ownIn(this.archiveOf({ file: caller.owner.file })) : []
    if (ofFile.length) return ofFile

    const { file, archive } = this.load()
    const found = this.isRecording
      ? this.archiveOf(undefined).find(request).filter(isUsable)
      : findIn(archive)
    const nearest = (entries: HarEntry[]): HarEntry[] => {
      const alike = highest(entries, (entry) => -secretsInOneAlone(request, saved(entry)))
      return highest(alike, (entry) => valuesInCommon(request, saved(entry)))
    }
    const unnamed = found.filter((entry) => !ownerOf(entry))
    // Files of format 1 were recorded to be served in order, whatever the headers.
    if (unnamed.length) return file?.isOurs ? unnamed : nearest(unnamed)
    if (this.isRecording) return []

    const { borrowedFrom } = session
    const candidates = nearest(found)
    const [best] = highest(candidates, (entry) =>
      borrowedFrom && belongsTo(entry, borrowedFrom)
        ? Infinity
        : likeness(ownerOf(entry)!, caller.owner),
    )
    if (!best) return []
    const owner = (session.borrowedFrom = ownerOf(best)!)
    return candidates.filter((entry) => belongsTo(entry, owner))
  }

  private archiveOf(owner: Owner | undefined): Archive {
    const entries = entriesOf(owner, this.load().archive.entries)
    const archive = this.archives.get(entries) ?? new Archive(entries, this.settings)
    this.archives.set(entries, archive)
    return archive
  }

  private replyFrom(entry: HarEntry, call: Call): FixedReply {
    const { path } = this.settings
    const reply = toReply(entry, path, call)
    if (reply) return withPortOf(call.url, reply, entry)
    const number = this.load().archive.entries.indexOf(entry) + 1
    throw networkError(
      `${number ? `Entry ${number}` : 'An entry'} of ${path} has the status ${entry.response.status}.`,
      NO_CONNECTION,
    )
  }

  private comparableOf(call: Call): Comparable {
    const comparable =
      this.comparables.get(call) ??
      toComparable(normalized(plainCall(call), this.settings.normalize), this.settings)
    this.comparables.set(call, comparable)
    return comparable
  }
}

/** Whether the entry may be this hook's from format 2, which gives the calls of all hooks to the test file. */
function isOfEarlierFormat(entry: HarEntry, { owner: { file, hook } }: Caller): boolean {
  return !!hook && belongsTo(entry, { file })
}

function asksWhetherChanged({ headers }: Call): boolean {
  return isConditional((name) => headerValue(headers, name))
}

function highest<Item>(items: Item[], score: (item: Item) => number): Item[] {
  const scores = items.map(score)
  const best = scores.reduce((a, b) => Math.max(a, b), -Infinity)
  return items.filter((_item, index) => scores[index] === best)
}

/** Counts the secret headers that only one side has. Cookies that a call lacks do not count, as a browser adds them. */
function secretsInOneAlone(call: Comparable, saved: Comparable): number {
  const missing = [...call.secrets.keys()].filter((name) => !saved.secrets.has(name))
  const extra = [...saved.secrets.keys()].filter(
    (name) => !call.secrets.has(name) && name !== 'header cookie',
  )
  return missing.length + extra.length
}

function valuesInCommon(call: Comparable, saved: Comparable): number {
  const headers = Object.keys(call.headers).filter(
    (name) => saved.headers[name] === call.headers[name],
  )
  return (
    headers.length +
    [...call.secrets].filter(([name, value]) => saved.secrets.get(name) === value).length
  )
}

/** A redirect to the recorded server must lead to the port that it has now. */
function withPortOf(url: URL, reply: FixedReply, entry: HarEntry): FixedReply {
  if (!isLoopback(url.hostname)) return reply
  const [saved, sent] = [originOf(urlOf(entry)!), originOf(url)]
  if (!url.port || withoutLoopbackPort(saved) !== withoutLoopbackPort(sent)) return reply
  for (const header of reply.init.headers ?? []) {
    if (/^location$/i.test(header[0]) && `${header[1]}/`.startsWith(`${saved}/`)) {
      header[1] = header[1].replace(saved, sent)
    }
  }
  return reply
}

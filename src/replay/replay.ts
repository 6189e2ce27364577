import { bytesOf } from '../body/encode'
import type { Call } from '../call/call'
import { headerValue } from '../call/headers'
import type { FixedReply } from '../call/reply'
import type { Setup } from '../call/setup'
import { networkError } from '../platform/errors'
import { originOf } from '../platform/url'
import { loadArchive, type Archive, type Listed, type ReplayQuery } from './archive'
import { explainMiss } from './explain'
import { parseSettings, type Settings } from './options'
import { Recorder, type RecorderHost } from './recorder'
import { addressOf, keyOf, toComparable } from './request'
import { flawOf, isConditional, toReply } from './toReply'

interface Queue {
  entries: Listed[]
  next: number
}

/** One call of `replay()`. It sees the file as that was at the first fetch. */
export class Replay {
  readonly settings: Settings
  private readonly recorder: Recorder
  private loaded?: { archive?: Archive }
  private readonly served = new Set<unknown>()
  private readonly queues = new Map<string, Queue>()
  private readonly wanteds = new WeakMap<Call, ReplayQuery>()

  constructor(
    readonly setup: Setup,
    [file, options]: unknown[],
    host: RecorderHost,
  ) {
    this.settings = parseSettings(file, options)
    this.recorder = new Recorder(this.settings, host)
  }

  has(call: Call): boolean {
    return this.queueFor(call).entries.length > 0
  }

  /** Serves the entries for a request in order, and repeats the last. */
  take(call: Call): FixedReply {
    const queue = this.queueFor(call)
    while (queue.next < queue.entries.length - 1 && this.served.has(queue.entries[queue.next])) {
      queue.next++
    }
    const next = queue.entries[queue.next]!
    this.served.add(next)
    const reply = toReply(next.entry, this.settings.path)
    if (reply) return reply
    const { status } = next.entry.response
    throw networkError(`Entry ${next.index + 1} of ${this.settings.path} has the status ${status}.`)
  }

  record(call: Call, send: () => Promise<Response>): Promise<Response> {
    return this.recorder.record(call, this.query(call), send)
  }

  explainMiss(call: Call): string[] {
    return explainMiss(this.settings, this.archive, call, this.query(call))
  }

  private get archive(): Archive | undefined {
    return (this.loaded ??= { archive: loadArchive(this.settings) }).archive
  }

  private queueFor(call: Call): Queue {
    const query = this.query(call)
    const asksIfChanged = isConditional((name) => headerValue(call.headers, name))
    const id = `${asksIfChanged} ${query.id}`
    const isUsable = ({ entry }: Listed): boolean =>
      !flawOf(entry, asksIfChanged, this.settings.path)
    const queue = this.queues.get(id) ?? {
      entries: this.archive?.find(query).filter(isUsable) ?? [],
      next: 0,
    }
    this.queues.set(id, queue)
    return queue
  }

  private query(call: Call): ReplayQuery {
    const known = this.wanteds.get(call)
    if (known) return known
    const { method, url, isRelative, headers } = call
    const bytes = bytesOf(call.body)
    if (!bytes) throw new TypeError(`The body of ${String(call)} is too large to replay or record.`)
    const comparable = toComparable(
      url,
      bytes,
      headerValue(headers, 'content-type') ?? '',
      this.settings,
    )
    const [address, origin] = [addressOf(method, url), isRelative ? undefined : originOf(url)]
    const id = [origin, address, keyOf(comparable), ...comparable.files].join(' ')
    const wanted = { ...comparable, address, origin, id }
    this.wanteds.set(call, wanted)
    return wanted
  }
}

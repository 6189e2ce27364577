// Writes a real response to a file once its body has ended, while the caller reads it as it comes.
import { bytesOf, encodeBody } from '../body/encode'
import { MEGABYTE } from '../body/sharedStream'
import { isStream } from '../body/streams'
import type { Call } from '../call/call'
import { bodyOf, shareStream, swapBody } from '../classes/body'
import { ignore } from '../platform/async'
import { toBuffer } from '../platform/blobs'
import { runningTest } from '../runner/test'
import type { ReplayQuery } from './archive'
import type { HarEntry } from './har'
import type { Settings } from './options'
import { describeResponse, toEntry, toHarRequest } from './toEntry'
import { writeEntries, type Takes } from './write'

const LARGEST_BODY = 64 * MEGABYTE
// Milliseconds without a chunk, after which a body is not waited for.
const LONGEST_PAUSE = 1000

const allTakes = new Map<string, Takes>()

/** What recording needs of the mock. */
export interface RecorderHost {
  /** Makes `flush` wait for this. */
  track(wait: () => Promise<unknown>): () => void
  fail(error: Error): void
}

export class Recorder {
  /** For each request, a place for each call, in their order. One that is not recorded stays empty. */
  private readonly slots = new Map<string, (HarEntry | undefined)[]>()

  constructor(
    private readonly settings: Settings,
    private readonly host: RecorderHost,
  ) {}

  async record(call: Call, query: ReplayQuery, send: () => Promise<Response>): Promise<Response> {
    const { path, redactor } = this.settings
    const id = `${path} ${query.id}`
    const slots = this.slots.get(id) ?? []
    const place = slots.push(undefined) - 1
    this.slots.set(id, slots)
    const test = runningTest()?.id
    const request = toHarRequest(call, redactor)

    const response = await send()
    const toHarResponse = describeResponse(response, redactor)
    const write = (body: Buffer | undefined): void => {
      if (call.signal?.aborted) return
      try {
        if (!body) throw tooLarge()
        slots[place] = toEntry(request, toHarResponse(body))
        const fresh = slots.filter((entry) => entry !== undefined)
        const takes = allTakes.get(id) ?? { earlier: [], counts: new Map() }
        allTakes.set(id, takes)
        takes.counts.set(test, fresh.length)
        writeEntries(this.settings, query, fresh, takes)
      } catch (cause) {
        this.host.fail(
          new Error(
            `${String(call)} could not be recorded in ${path}: ${(cause as Error).message}`,
          ),
        )
      }
    }
    await this.whenEnded(response, call, write)
    return response
  }

  /** Calls back with the whole body, or with none if it was too large. Resolves without waiting for that. */
  private async whenEnded(
    response: Response,
    call: Call,
    callback: (body?: Buffer) => void,
  ): Promise<void> {
    const body = bodyOf(response)
    if (!isStream(body)) {
      const known = body === undefined ? undefined : bytesOf(encodeBody(body ?? ''))
      return callback(known ?? toBuffer(await response.clone().arrayBuffer()))
    }
    if (call.method !== 'HEAD' && Number(response.headers.get('content-length')) > LARGEST_BODY) {
      return callback(undefined)
    }
    const shared = shareStream(response, false, LARGEST_BODY)
    const wait = (): Promise<void> => shared.readWhileMoving(LONGEST_PAUSE)
    const stopTracking = this.host.track(wait)
    shared.onClose = (hasEnded) => {
      stopTracking()
      if (hasEnded) callback(shared.bytes)
    }
    // A caller that cancels, as before a retry, still wants the entry if the body has an end.
    const cancel = (reason: unknown): void => void wait().then(() => shared.cancel(reason))
    swapBody(response, { ...shared.open(), cancel }, call.signal)
    shared.readToLimit().catch(ignore)
    await shared.readAhead().catch(ignore)
  }
}

function tooLarge(): Error {
  return new Error(
    `its body is over the limit of ${LARGEST_BODY / MEGABYTE} MB. Give it a route instead.`,
  )
}

// Writes a real response to a file once its body has ended, while the caller reads it as it comes.
import { bytesOf, encodeBody } from '../body/encode'
import { MEGABYTE } from '../body/sharedStream'
import { isStream } from '../body/streams'
import type { Call } from '../call/call'
import { bodyOf, shareStream, swapBody } from '../classes/body'
import { ignore } from '../platform/async'
import { toBuffer } from '../platform/blobs'
import { knownSecretsOf } from './knownSecrets'
import type { Settings } from './options'
import type { Caller } from './owner'
import { CredentialFinder } from './redact'
import { Take, type RecorderHost, type Recording } from './take'
import { describeResponse, toEntry, toHarRequest } from './toEntry'

const LARGEST_BODY = 64 * MEGABYTE
// Milliseconds without a chunk, after which a body is not waited for.
const LONGEST_PAUSE = 1000

export class Recorder {
  private readonly takes = new Map<unknown, Take>()

  constructor(
    private readonly settings: Settings,
    private readonly host: RecorderHost,
  ) {}

  takeOf(caller: Caller): Take {
    const known = this.takes.get(caller.key)
    if (known) return known
    const take = new Take(this.settings, caller, this.host)
    this.takes.set(caller.key, take)
    caller.test?.onEnd(() => {
      this.takes.delete(caller.key)
      take.end()
    })
    return take
  }

  async record(
    call: Call,
    send: () => Promise<Response>,
    caller: Caller,
    recording: Recording,
    settings: Settings,
  ): Promise<Response> {
    const take = this.takeOf(caller)
    take.recordings.push(recording)
    const finder = new CredentialFinder(settings, knownSecretsOf(settings.path))
    const request = toHarRequest(call, settings, finder)

    const response = await send()
    const toHarResponse = describeResponse(response, finder)
    await this.whenEnded(response, call, (body) => {
      if (call.signal?.aborted) return
      if (!body) return this.host.fail(tooLarge(call, settings.path))
      recording.entry = toEntry(caller.owner, request, toHarResponse(body))
      take.noteChange(call)
    })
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

function tooLarge(call: Call, path: string): Error {
  return new Error(
    `${String(call)} could not be recorded in ${path}: its body is over the limit of ${LARGEST_BODY / MEGABYTE} MB. Give it a route instead.`,
  )
}

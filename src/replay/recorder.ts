// Saves a real response, while the caller reads it as it comes.
import { MEGABYTE } from '../body/sharedStream'
import { isStream } from '../body/streams'
import type { Call } from '../call/call'
import { bodyOf, readInMemory, rememberContent, shareStream } from '../classes/body'
import { prepare } from '../classes/prepare'
import { ignore, onAbort } from '../platform/async'
import { isObject } from '../platform/objects'
import { knownSecretsOf } from './knownSecrets'
import type { Settings } from './options'
import type { Caller } from './owner'
import { CredentialFinder } from './redact'
import { Take, type RecorderHost, type Recording } from './take'
import { describeResponse, toEntry, toHarRequest } from './toEntry'

const LARGEST_BODY = 64 * MEGABYTE
// A body is not waited for after this many milliseconds without a chunk.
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
    caller.test?.onEnd(this.ender(caller.key))
    return take
  }

  /** Writes the takes that are complete, and frees their memory. */
  close(): void {
    for (const [key, take] of this.takes) if (take.close()) this.takes.delete(key)
  }

  /** The callback holds no take, as the runner keeps it for as long as the test runs. */
  private ender(key: unknown): () => void {
    return () => {
      this.takes.get(key)?.end()
      this.takes.delete(key)
    }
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
    if (call.signal?.aborted) return response
    const toHarResponse = describeResponse(response, finder)
    await this.watchBody(response, call, recording, (body, isPartial) => {
      if (!body) return this.host.fail(tooLarge(call, settings.path))
      recording.entry = toEntry(caller.owner, request, {
        ...toHarResponse(body),
        _partial: isPartial || undefined,
      })
      take.noteChange(call)
    })
    return response
  }

  /** Saves the body when it ends, or what there is when the caller gives up. It resolves without waiting for that. */
  private async watchBody(
    response: Response,
    call: Call,
    recording: Recording,
    save: (body: Buffer | undefined, isPartial?: boolean) => void,
  ): Promise<void> {
    const body = bodyOf(response)
    if (!isStream(body)) return save(await readInMemory(body, () => response.clone()))
    if (call.method !== 'HEAD' && Number(response.headers.get('content-length')) > LARGEST_BODY) {
      return save(undefined)
    }

    const shared = shareStream(response, {
      limit: LARGEST_BODY,
      cancel: (reason) => cancel(reason),
      signal: call.signal,
    })
    prepare(response, {})
    const wait = (): Promise<void> => shared.readWhileMoving(LONGEST_PAUSE)
    const saveSoFar = (): void => {
      if (shared.isOpen && !recording.entry) save(shared.bytesSoFar, true)
    }
    const stopTracking = this.host.track(wait)
    const stopListening = onAbort(call.signal, saveSoFar)
    recording.saveSoFar = saveSoFar
    shared.onClose = (hasEnded) => {
      stopTracking()
      stopListening()
      recording.saveSoFar = undefined
      if (hasEnded) save(shared.bytes)
    }
    const cancel = (reason: unknown): void => {
      // node-fetch tells of a broken connection by destroying the body, which is not the caller's doing.
      if (isObject(reason) && reason.code === 'ERR_STREAM_PREMATURE_CLOSE') {
        return shared.cancel(reason)
      }
      saveSoFar()
      // A caller may cancel before a retry, and then the whole body is better if it has an end.
      void wait().then(() => shared.cancel(reason))
    }
    await shared.readAhead().catch(ignore)
    if (shared.isOpen) shared.readToLimit().catch(ignore)
    // Most bodies have ended by now, and the caller can then read them in one go.
    else if (!call.signal) rememberContent(response, shared.bytes)
  }
}

function tooLarge(call: Call, path: string): Error {
  return new Error(
    `${String(call)} could not be recorded in ${path}: its body is over the limit of ${LARGEST_BODY / MEGABYTE} MB. Give it a route instead.`,
  )
}

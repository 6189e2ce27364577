// Saves a real response, while the caller reads it as it comes.
import { isStream } from '../../body/streams'
import type { Call } from '../../call/call'
import { bodyOf, readInMemory, rememberContent, shareStream } from '../../classes/body'
import { prepare } from '../../classes/prepare'
import { ignore, onAbort } from '../../platform/async'
import { isObject } from '../../platform/objects'
import { MEGABYTE } from '../../platform/sizes'
import type { HarResponse } from '../har/har'
import { knownSecretsOf } from '../redact/knownSecrets'
import type { Settings } from '../settings'
import type { Caller } from '../har/owner'
import { CredentialFinder } from '../redact/redact'
import { PendingRecording, type RecordedCall, type RecorderHost } from './recording'
import { runOf } from './runs'
import { describeResponse, toEntry, toHarRequest, withoutResponse } from './toEntry'

const MAX_BODY_SIZE = 64 * MEGABYTE
// A body is not waited for after this many milliseconds without a chunk.
const MAX_DOWNLOAD_PAUSE_MS = 1000

export class Recorder {
  private readonly recordings = new Map<unknown, PendingRecording>()

  constructor(
    private readonly settings: Settings,
    private readonly host: RecorderHost,
  ) {}

  recordingOf(caller: Caller): PendingRecording {
    const create = (): PendingRecording => new PendingRecording(this.settings, caller, this.host)
    if (caller.owner.hook) return (runOf(caller, this.settings.path).recording ??= create())
    const known = this.recordings.get(caller.key)
    if (known) return known
    const recording = create()
    this.recordings.set(caller.key, recording)
    caller.test?.onEnd(this.ender(caller.key))
    return recording
  }

  /** Lets go of the recordings that are complete. */
  close(): void {
    for (const [key, recording] of this.recordings) {
      if (recording.close()) this.recordings.delete(key)
    }
  }

  /** Makes the callback for a test's end. The runner keeps that long, so it must not hold a recording. */
  private ender(key: unknown): () => void {
    return () => {
      this.recordings.get(key)?.end()
      this.recordings.delete(key)
    }
  }

  async record(
    call: Call,
    send: () => Promise<Response>,
    caller: Caller,
    recorded: RecordedCall,
    settings: Settings,
  ): Promise<Response> {
    const recording = this.recordingOf(caller)
    recording.calls.push(recorded)
    const finder = new CredentialFinder(
      settings,
      knownSecretsOf(settings.path),
      recording.placeholders,
    )
    const request = toHarRequest(call, settings, finder)
    const save = (response: HarResponse): void => {
      recorded.entry = toEntry(caller.owner, request, response)
      recording.noteChange(call)
    }

    const response = await sendOrSaveFailure(call, send, recorded, save)
    if (call.signal?.aborted) return response
    const toHarResponse = describeResponse(response, call, finder)
    await this.watchBody(response, call, recorded, (body, isPartial) =>
      body ? save(toHarResponse(body, isPartial)) : this.host.fail(tooLarge(call, settings.path)),
    )
    return response
  }

  /** Saves the body when it ends, or what there is when the caller gives up. It resolves without waiting for that. */
  private async watchBody(
    response: Response,
    call: Call,
    recorded: RecordedCall,
    save: (body: Buffer | undefined, isPartial?: boolean) => void,
  ): Promise<void> {
    const body = bodyOf(response)
    if (!isStream(body)) return save(await readInMemory(body, () => response.clone()))
    if (call.method !== 'HEAD' && Number(response.headers.get('content-length')) > MAX_BODY_SIZE) {
      return save(undefined)
    }

    const shared = shareStream(response, {
      limit: MAX_BODY_SIZE,
      cancel: (reason) => cancel(reason),
      signal: call.signal,
    })
    prepare(response, {})
    const wait = (): Promise<void> => shared.readWhileMoving(MAX_DOWNLOAD_PAUSE_MS)
    const saveSoFar = (): void => {
      if (shared.isOpen && !recorded.entry) save(shared.bytesSoFar, true)
    }
    const stopTracking = this.host.track(wait)
    const stopListening = onAbort(call.signal, saveSoFar)
    recorded.saveSoFar = saveSoFar
    shared.onClose = (hasEnded) => {
      stopTracking()
      stopListening()
      recorded.saveSoFar = undefined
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

/** Saves a call that the caller gives up on, or whose connection fails. */
async function sendOrSaveFailure(
  { signal }: Call,
  send: () => Promise<Response>,
  recorded: RecordedCall,
  save: (response: HarResponse) => void,
): Promise<Response> {
  recorded.saveSoFar = () => recorded.entry ?? save(withoutResponse({ _unanswered: true }))
  const stopListening = onAbort(signal, recorded.saveSoFar)
  try {
    return await send()
  } catch (error) {
    const code = connectionCodeOf(error)
    if (code && !signal?.aborted) save(withoutResponse({ _networkError: code }))
    throw error
  } finally {
    stopListening()
    recorded.saveSoFar = undefined
  }
}

/** Finds a code such as ECONNREFUSED. Node's fetch has it on the cause, and node-fetch and http on the error itself. */
function connectionCodeOf(error: unknown): string | undefined {
  const { code } = [(error as Error | undefined)?.cause, error].find(isObject) ?? {}
  return typeof code === 'string' && !/^(ERR_INVALID|UND_ERR_INVALID|FETCH_MOCK)/.test(code)
    ? code
    : undefined
}

function tooLarge(call: Call, path: string): Error {
  return new Error(
    `${String(call)} could not be recorded in ${path}: its body is over the limit of ${MAX_BODY_SIZE / MEGABYTE} MB. Give it a route instead.`,
  )
}

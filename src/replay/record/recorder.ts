// Records one call, while the caller reads the real response as it arrives.
import { isStream } from '../../body/streams'
import { Call } from '../../call/call'
import { bodyOf, readInMemory, rememberContent, shareStream } from '../../classes/body'
import { prepare } from '../../classes/prepare'
import { onAbort } from '../../platform/abort'
import { ignore } from '../../platform/async'
import { isObject } from '../../platform/objects'
import { MEGABYTE } from '../../platform/sizes'
import type { HarRequest, HarResponse } from '../har/har'
import { CredentialRedactor } from '../redact/redact'
import type { Settings } from '../settings'
import { Recording, type RecordedCall, type RecorderHost } from './recording'
import {
  describeResponse,
  toEntry,
  toHarRequest,
  withoutResponse,
  type BodyEnding,
} from './toEntry'

const MAX_BODY_SIZE = 64 * MEGABYTE
// `flush` stops waiting for a body after this many milliseconds without a chunk.
const MAX_DOWNLOAD_PAUSE_MS = 1000
// Errors with these codes come from a bad argument or from the mock, and not from the connection.
const OTHER_CODES = ['ERR_INVALID', 'UND_ERR_INVALID', 'FETCH_MOCK']

/** Saves the body, which is `undefined` if it was too large to keep. */
type SaveBody = (body: Buffer | undefined, ending?: BodyEnding) => void

/** Passes a real response to the caller, and saves a copy as an entry. */
export class Recorder {
  private readonly redactor: CredentialRedactor
  private readonly request: HarRequest

  constructor(
    private readonly call: Call,
    private readonly recorded: RecordedCall,
    private readonly recording: Recording,
    settings: Settings,
    private readonly host: RecorderHost,
  ) {
    this.redactor = new CredentialRedactor(settings, recording.secrets, false)
    this.request = toHarRequest(call, settings, this.redactor)
    recording.calls.push(recorded)
  }

  async record(send: () => Promise<Response>): Promise<Response> {
    const response = await this.sendOrSaveFailure(send)
    // The caller aborted or its test ended, so on replay the call must stay unanswered too.
    if (this.recorded.entry) return response
    const toHarResponse = describeResponse(response, this.call, this.redactor.forReply())
    await this.watchBody(response, (body, ending) => {
      if (body) this.save(toHarResponse(body, ending))
      else this.host.fail(this.tooLarge())
    })
    return response
  }

  private save(response: HarResponse): void {
    this.recorded.entry = toEntry(this.recording.session.owner, this.request, response)
    this.recording.noteChange(this.call)
  }

  private async sendOrSaveFailure(send: () => Promise<Response>): Promise<Response> {
    const { recorded } = this
    recorded.saveSoFar = () => recorded.entry ?? this.save(withoutResponse({ _unanswered: true }))
    const stopListening = onAbort(this.call.signal, recorded.saveSoFar)
    try {
      return await send()
    } catch (error) {
      const code = connectionCodeOf(error)
      if (code && !recorded.entry) this.save(withoutResponse({ _networkError: code }))
      throw error
    } finally {
      stopListening()
      recorded.saveSoFar = undefined
    }
  }

  /**
   * Saves the body when it ends, breaks off or is abandoned.
   * This resolves without waiting for that.
   */
  private async watchBody(response: Response, save: SaveBody): Promise<void> {
    const { call, recorded } = this
    const body = bodyOf(response)
    if (!isStream(body)) return save(await readInMemory(body, () => response.clone()))
    const length = call.method === 'HEAD' ? 0 : Number(response.headers.get('content-length'))
    if (length > MAX_BODY_SIZE) return save(undefined)

    const shared = shareStream(response, { limit: MAX_BODY_SIZE, cancel, signal: call.signal })
    prepare(response, {})
    const waitForEnd = (): Promise<void> => shared.readUntilPause(MAX_DOWNLOAD_PAUSE_MS)
    const stopTracking = this.host.track(waitForEnd)
    const stopListening = onAbort(call.signal, saveSoFar)
    recorded.saveSoFar = saveSoFar
    shared.onClose = (outcome) => {
      stopTracking()
      stopListening()
      recorded.saveSoFar = undefined
      if (outcome === 'ended') save(shared.bytes)
      else if (outcome !== 'cancelled') saveBroken(outcome.error)
    }

    function saveSoFar(): void {
      if (shared.isOpen && !recorded.entry) save(shared.bytesSoFar, { _partial: true })
    }
    function saveBroken(error: unknown): void {
      const _bodyError = connectionCodeOf(error) ?? 'ECONNRESET'
      if (!recorded.entry) save(shared.bytesSoFar, { _partial: true, _bodyError })
    }
    function cancel(reason: unknown): void {
      // node-fetch reports a broken connection by destroying the body.
      if (isObject(reason) && reason.code === 'ERR_STREAM_PREMATURE_CLOSE') {
        saveBroken(reason)
        return shared.cancel(reason)
      }
      saveSoFar()
      // A caller may cancel before a retry.
      // If the body ends soon, the whole of it is saved instead.
      void waitForEnd().then(() => shared.cancel(reason))
    }

    await shared.readAhead().catch(ignore)
    if (shared.isOpen) shared.readToLimit().catch(ignore)
    // Most bodies have ended by now, and the caller can then read them in one step.
    else if (!call.signal) rememberContent(response, shared.bytes)
  }

  private tooLarge(): Error {
    return new Error(
      `${String(this.call)} could not be recorded in ${this.recording.path}: its body is over the limit of ${MAX_BODY_SIZE / MEGABYTE} MB. Give it a route instead.`,
    )
  }
}

/**
 * Finds a code such as ECONNREFUSED. Node's fetch puts it on the cause,
 * and other clients on the error.
 */
function connectionCodeOf(error: unknown): string | undefined {
  const { code } = [(error as Error | undefined)?.cause, error].find(isObject) ?? {}
  if (typeof code !== 'string') return undefined
  return OTHER_CODES.some((prefix) => code.startsWith(prefix)) ? undefined : code
}

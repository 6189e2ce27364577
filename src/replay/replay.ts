// The only file of this folder that the rest of the library imports.
import { Call } from '../call/call'
import { isLocalUrl } from '../call/localUrl'
import { serve, type Responder } from '../call/serve'
import { Setup } from '../call/setup'
import { placeholderMessage } from '../failures/unanswered'
import { ignore } from '../platform/async'
import { host } from '../platform/host'
import { wait, type Steps } from '../platform/steps'
import { FileReplay } from './fileReplay'
import { hasNoResponse, hasPlaceholder, isDenied } from './har/har'
import { ownerOf } from './har/owner'
import { notesOnEntry } from './lookup/notes'
import type { Match } from './lookup/playback'
import type { RecorderHost } from './record/recording'
import { sendsPlaceholder, sendsPlaceholderAsCredential } from './redact/credentials'
import { parseSettings } from './settings'

/** What a replay needs from the mock in order to answer one call. */
export interface Network {
  /** Whether `allowNetwork` permits the call. */
  isAllowed(): boolean
  /** Sends the call, without following redirects. */
  send(): Promise<Response>
  /** Returns a responder that refuses the call. */
  refuse(message: string): Responder
  /** Tells `flush` not to wait for the call. */
  hold(): void
}

/** Why the replays did not answer a call. */
export interface ReplayMiss {
  setup: Setup
  /** True if the call would have been recorded, but `allowNetwork` forbids it. */
  isBlocked: boolean
  nearestEntries: string[]
}

/** The HAR files that one scope answers from and records to. */
export class Replays {
  private replays: FileReplay[] = []
  /** This outlives resets, because code under test may keep a token from one test to the next. */
  private readonly served: { hasPlaceholder: boolean }

  /** A concurrent test's `Replays` is given that of the test file. */
  constructor(
    private readonly background: RecorderHost,
    ofFile?: Replays,
  ) {
    this.served = ofFile?.served ?? { hasPlaceholder: false }
  }

  get isInUse(): boolean {
    return this.replays.length > 0
  }

  /** Takes the arguments of `fetchMock.replay()`. */
  add(setup: Setup, args: unknown[]): void {
    host.node('replay()')
    this.replays.push(new FileReplay(setup, parseSettings(args), this.background, this.replays))
  }

  clear(): void {
    for (const replay of this.replays.splice(0)) replay.close()
  }

  /**
   * The first file that has an entry for the call answers it. Otherwise the last that is recording
   * saves it.
   */
  responderFor(call: Call, network: Network): Responder | undefined {
    for (const replay of this.replays) {
      const match = replay.find(call)
      if (!match) continue
      return this.needsRecording(replay, match, call, network)
        ? this.recordingResponder(replay, call, network, match)
        : this.entryResponder(replay, match, call, network)
    }
    const recorder = this.replays.findLast(({ isRecording }) => isRecording)
    return recorder && this.recordingResponder(recorder, call, network)
  }

  /** Returns `undefined` if no replay is in use. */
  explainMiss(call: Call): ReplayMiss | undefined {
    const last = this.replays.at(-1)
    if (!last) return undefined
    const isBlocked = this.replays.some(({ isRecording }) => isRecording) && !isLocalUrl(call)
    const nearestEntries = isBlocked ? [] : this.replays.flatMap((each) => each.explainMiss(call))
    return { setup: last.setup, isBlocked, nearestEntries }
  }

  /**
   * Whether the call holds a placeholder from a replayed reply, which no real server would accept.
   */
  sendsServedPlaceholder(call: Call): boolean {
    return this.served.hasPlaceholder && sendsPlaceholder(call)
  }

  private holdsPlaceholder(call: Call): boolean {
    return this.sendsServedPlaceholder(call) || sendsPlaceholderAsCredential(call)
  }

  private needsRecording(replay: FileReplay, match: Match, call: Call, network: Network): boolean {
    const { record } = replay.settings
    if (record !== 'missing' || !network.isAllowed()) return record === 'all'
    // A saved 401 or 403 may only show that the credentials were wrong at the time.
    if (!match.isOwn) return match.alternatives.some(isDenied)
    const isWorthRetrying = isDenied(match.entry) || hasNoResponse(match.entry)
    // If a test makes a request more often than it did, the extra ones go to the network.
    return match.isRepeat || (isWorthRetrying && !this.holdsPlaceholder(call))
  }

  private entryResponder(
    replay: FileReplay,
    match: Match,
    call: Call,
    network: Network,
  ): Responder {
    const { entry, isOwn } = match
    this.served.hasPlaceholder ||= hasPlaceholder(entry.response)
    // This is the test's own clock, by which its code judges a cookie or a token.
    const servedAt = new Date()
    return {
      kind: 'set',
      setup: replay.setup,
      notes: () => notesOnEntry(entry, isOwn ? undefined : ownerOf(entry), servedAt),
      followsRedirects: true,
      respond() {
        match.markServed()
        if (!entry.response._unanswered) return serve(replay.replyFrom(entry, call), { call })
        network.hold()
        return wait(new Promise<Response>(ignore))
      },
    }
  }

  private recordingResponder(
    replay: FileReplay,
    call: Call,
    network: Network,
    match?: Match,
  ): Responder | undefined {
    const { setup } = replay
    if (isLocalUrl(call) || !network.isAllowed()) return undefined
    if (this.holdsPlaceholder(call)) {
      return { ...network.refuse(placeholderMessage(call)), kind: 'set', setup }
    }
    const respond = (): Steps<Response> => wait(replay.record(call, network.send, match))
    return { kind: 'network', setup, followsRedirects: true, respond }
  }
}

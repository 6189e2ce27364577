// What a test or hook has done with a HAR file during this run of its test file.
// It outlives each `replay()`, as a retry or a second hook may call that again.
import { isObject } from '../../platform/objects'
import type { HarEntry } from '../har/har'
import type { Caller } from '../har/owner'
import type { PendingRecording } from './recording'

export interface Run {
  /** What a test recorded in its failed tries. A retry is not answered from it, and replaces it. */
  failedTries: PendingRecording[]
  /** The hooks of a block share one recording and its turns, however often they call `replay()`. */
  recording?: PendingRecording
  turnsWhileRecording?: Turns
  turnsOnReplay?: Turns
}

export interface Turns {
  /** The caller's own entries, as they were before it recorded any. */
  entries: HarEntry[]
  /** Those that have had their turn. */
  served: Set<HarEntry>
}

const runs = new WeakMap<object, Map<string, Run>>()

/** A caller that the runner cannot tell from others starts afresh each time. */
export function runOf({ key }: Caller, harPath: string): Run {
  const byPath = (isObject(key) && runs.get(key)) || new Map<string, Run>()
  if (isObject(key)) runs.set(key, byPath)
  const run = byPath.get(harPath) ?? { failedTries: [] }
  byPath.set(harPath, run)
  return run
}

// Decides when recordings are written to disk.
//
// Each write replaces the whole file, so writing after every call or test would take quadratic
// time. A small file is written at once. A larger one is written once a second, when the test file
// ends, on `flush()`, and before it is read.
import { disk, hostGlobal, realTimers } from '../../platform/host'
import { runner } from '../../runners/current'
import type { FileWatch } from '../../runners/runner'
import type { SavedEntry } from './har'
import { changeHar } from './harFile'

const MAX_SIZE_WRITTEN_AT_ONCE = 32_000
const WRITE_DELAY_MS = 1000

/** A pending change to a HAR file. */
export interface Change {
  readonly path: string
  applyTo(lines: SavedEntry[]): SavedEntry[]
  /** Called after the write has succeeded or failed. */
  onWritten(error?: Error): void
}

const waiting = new Set<Change>()
let timer: NodeJS.Timeout | undefined
let file: FileWatch | undefined

/** Whether the file is small enough to be written after every call. */
export function isSmall(path: string): boolean {
  return !disk().existsSync(path) || disk().statSync(path).size <= MAX_SIZE_WRITTEN_AT_ONCE
}

/**
 * Writes the change within a second. Returns false if the runner does not signal the end of the
 * test file.
 */
export function writeSoon(change: Change): boolean {
  waiting.add(change)
  if (!file) {
    timer = realTimers.setTimeout(writeAll, WRITE_DELAY_MS)
    file = runner.watchFileEnd(writeAll)
    hostGlobal.process.once('exit', writeAll)
  }
  return file.isAnnounced
}

/** Writes the change now, together with all pending changes to the same file. */
export function writeNow(change: Change): void {
  waiting.add(change)
  writeWaiting(change.path)
}

export function waitingFor(path: string): Change[] {
  return [...waiting].filter((change) => change.path === path)
}

/** Applies all the pending changes to a file in one write, and tells each change the result. */
export function writeWaiting(path: string): void {
  const changes = waitingFor(path)
  if (!changes.length) return
  for (const change of changes) waiting.delete(change)
  if (!waiting.size) stopWaiting()
  let error: Error | undefined
  try {
    changeHar(path, (lines) => changes.reduce((changed, change) => change.applyTo(changed), lines))
  } catch (cause) {
    error = cause as Error
  }
  for (const change of changes) change.onWritten(error)
}

function writeAll(): void {
  for (const { path } of waiting) writeWaiting(path)
}

function stopWaiting(): void {
  if (timer) realTimers.clearTimeout(timer)
  file?.stop()
  hostGlobal.process.off('exit', writeAll)
  timer = undefined
  file = undefined
}

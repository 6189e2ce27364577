// Locks and replaces a file, so that neither a crash nor another worker can lose its content.
import { ignore } from '../../platform/async'
import { disk, nodeBuiltin, hostGlobal, now } from '../../platform/host'

// A lock is a folder with one file in it, which is named after its holder.

// A holder writes that file at once, so a lock without one was left by a crash.
const MAX_UNNAMED_MS = 1000
// A lock expires, because we cannot check whether a holder on another machine is alive, and process
// IDs are reused.
const MAX_HELD_MS = 20_000

/**
 * Runs the action while no other process changes the file.
 * The action receives the file's real path.
 */
export function withLock(path: string, action: (target: string) => void): void {
  disk().mkdirSync(nodeBuiltin('path').dirname(path), { recursive: true })
  const target = disk().existsSync(path) ? disk().realpathSync(path) : path
  const lock = `${target}.lock`
  const holder = `${hostGlobal.process.pid}@${nodeBuiltin('os').hostname()}`
  while (!tryToLock(lock, holder)) sleep(5)
  try {
    action(target)
  } finally {
    unlock(lock, holder)
  }
}

/** False in a read-only folder. */
export function canLock(path: string): boolean {
  try {
    withLock(path, ignore)
    return true
  } catch {
    return false
  }
}

/** Blocks the thread, because a file is written synchronously. */
function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)
}

function tryToLock(lock: string, holder: string): boolean {
  if (succeeds(() => disk().mkdirSync(lock), 'EEXIST')) {
    return succeeds(() => disk().writeFileSync(`${lock}/${holder}`, ''), 'ENOENT')
  }
  succeeds(() => {
    const [other] = disk().readdirSync(lock)
    const age = Math.abs(now() - disk().statSync(lock).mtimeMs)
    if (other ? age > MAX_HELD_MS || hasDied(other) : age > MAX_UNNAMED_MS) unlock(lock, other)
  }, 'ENOENT')
  return false
}

/** Removes the lock, unless another process has taken it meanwhile. */
function unlock(lock: string, holder: string | undefined): void {
  succeeds(
    () => {
      if (holder) disk().rmSync(`${lock}/${holder}`, { recursive: true })
      disk().rmdirSync(lock)
    },
    'ENOENT',
    'ENOTEMPTY',
  )
}

function hasDied(holder: string): boolean {
  const [, pid, host] = /^(\d+)@(.*)/.exec(holder) ?? []
  if (host !== nodeBuiltin('os').hostname()) return false
  // The signal 0 only asks whether the process exists. EPERM means that another user runs it.
  const probe = (): boolean => succeeds(() => hostGlobal.process.kill(Number(pid), 0), 'EPERM')
  return !succeeds(probe, 'ESRCH')
}

/** Returns false if the action fails with one of these codes. Any other error is thrown. */
function succeeds(action: () => unknown, ...codes: string[]): boolean {
  try {
    action()
    return true
  } catch (error) {
    if (!codes.includes(String((error as NodeJS.ErrnoException).code))) throw error
    return false
  }
}

/** Only the holder of the lock may call this. */
export function writeAtomically(path: string, bytes: Buffer): void {
  const temporary = `${path}.tmp`
  try {
    disk().writeFileSync(temporary, bytes, {
      mode: disk().statSync(path, { throwIfNoEntry: false })?.mode,
    })
    disk().renameSync(temporary, path)
  } finally {
    disk().rmSync(temporary, { force: true })
  }
}

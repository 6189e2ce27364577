// Changes a file so that neither a crash nor another worker can lose what is in it.
import { disk, nodeBuiltin, now } from '../platform/node'

const STALE_LOCK = 20_000

/** Runs the action while no other process changes the file. It is given the file behind any link. */
export function withLock(path: string, action: (target: string) => void): void {
  disk.mkdirSync(nodeBuiltin('path').dirname(path), { recursive: true })
  const target = disk.existsSync(path) ? disk.realpathSync(path) : path
  const lock = `${target}.lock`
  while (!tryToLock(lock)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5)
  try {
    action(target)
  } finally {
    disk.rmdirSync(lock)
  }
}

function tryToLock(lock: string): boolean {
  try {
    disk.mkdirSync(lock)
    return true
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  }
  // A worker that was killed leaves its lock behind.
  const age = now() - (disk.statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? now())
  if (Math.abs(age) > STALE_LOCK) disk.rmSync(lock, { recursive: true, force: true })
  return false
}

/** For the holder of the lock. */
export function writeAtomically(path: string, text: string): void {
  const temporary = `${path}.tmp`
  try {
    disk.writeFileSync(temporary, text, {
      mode: disk.statSync(path, { throwIfNoEntry: false })?.mode,
    })
    disk.renameSync(temporary, path)
  } finally {
    disk.rmSync(temporary, { force: true })
  }
}

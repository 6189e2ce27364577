// When the test file is over. No hook can say: `setupFiles` and tests cannot add one, and the
// user's own `afterAll` may come after ours.
import { hostGlobal } from '../platform/host'
import { circus, inSetupFiles, isJest, runningJest, testsHaveStarted } from './jest'
import { vitestFile } from './vitest'

export interface FileWatch {
  /** It also knows the endings that nothing announces, such as Vitest's. */
  hasEnded(): boolean
  stop(): void
}

/** Calls back as Jest leaves the file. */
export function watchFileEnd(callback: () => void): FileWatch {
  const { process } = hostGlobal
  const file = vitestFile()
  const hasEnded = (): boolean =>
    file ? vitestFile() !== file : !!runningJest?.isEnvironmentTornDown?.()

  // Jest listens for uncaught errors while a file runs. It also clears that list before it starts.
  const onRemoved = (event: string): void => {
    if (event !== 'uncaughtException') return
    if (hasEnded() || (circus() ? !inSetupFiles() : testsHaveStarted())) callback()
  }
  if (isJest(runningJest)) process.on('removeListener', onRemoved)
  return { hasEnded, stop: () => process.off('removeListener', onRemoved) }
}

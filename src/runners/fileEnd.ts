// When the test file is over. No hook can say: `setupFiles` and tests cannot add one, and the
// user's own `afterAll` may come after ours.
import { hostGlobal } from '../platform/host'
import { onAssigned } from '../platform/objects'
import { circus, inSetupFiles, isJest, runningJest, testsHaveStarted } from './jest'
import { vitestFile } from './vitest'

export interface FileWatch {
  /** True once the file is over, even where the callback was not called, as under Vitest. */
  hasEnded(): boolean
  /** False where the callback will never come. */
  isAnnounced: boolean
  stop(): void
}

/** Calls back as the runner leaves the file. Vitest does so only if its tests have started by now. */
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
  let isWatching = true
  // Vitest notes how long a file took once its last hook is done.
  if (file?.result) onAssigned(file.result, 'duration', () => isWatching && callback())
  return {
    hasEnded,
    isAnnounced: isJest(runningJest) || !!file?.result,
    stop() {
      isWatching = false
      process.off('removeListener', onRemoved)
    },
  }
}

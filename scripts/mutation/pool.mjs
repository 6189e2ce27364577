import { fork } from 'node:child_process'
import { once } from 'node:events'
import { availableParallelism } from 'node:os'

// Jest keeps some memory of every file that it has run.
const JOBS_A_PROCESS = 150

/** Sends jobs to worker.mjs, which is started again after it hangs or crashes. */
function createWorker() {
  let [child, jobs] = [undefined, 0]
  function stop() {
    // This kills the whole group, because a test may have started a Jest of its own.
    if (child?.connected) process.kill(-child.pid, 'SIGKILL')
    child = undefined
  }
  async function run(job, timeout = 600_000) {
    if (!child) {
      child = fork('scripts/mutation/worker.mjs', { stdio: 'ignore', detached: true })
      const [first] = await Promise.race([once(child, 'message'), once(child, 'exit')])
      if (first !== 'ready')
        throw new Error('scripts/mutation/worker.mjs did not start. Run it to see why.')
    }
    let timer
    const result = await new Promise((resolve) => {
      timer = setTimeout(resolve, timeout)
      child.once('message', resolve).once('exit', () => resolve())
      child.send(job)
    })
    clearTimeout(timer)
    child.removeAllListeners('exit')
    if (!result || ++jobs % JOBS_A_PROCESS === 0) stop()
    return result ?? { failed: -1, isLost: true }
  }
  return { run, stop }
}

/** Calls `work(item, worker)` for each item, on as many workers as there are cores. */
export async function inParallel(items, work) {
  const waiting = [...items]
  async function takeTurns() {
    const worker = createWorker()
    try {
      while (waiting.length) await work(waiting.shift(), worker)
    } finally {
      worker.stop()
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, takeTurns))
}

// A thread that ends its process when one run takes too long. It counts CPU time, so a busy machine raises no alarm.
import fs from 'node:fs'
import {workerData} from 'node:worker_threads'

const {runs, cpuSeconds} = workerData
/** For a run that waits for ever and so uses no CPU. */
const MOST_IDLE_MS = 120_000

function read() {
  const {user, system} = process.cpuUsage()
  return {run: Atomics.load(runs, 0), cpu: (user + system) / 1e6, time: Date.now()}
}

let since = read()
setInterval(() => {
  const now = read()
  if (now.run !== since.run) since = now
  if (now.cpu - since.cpu < cpuSeconds && now.time - since.time < MOST_IDLE_MS) return
  fs.writeSync(1, `${JSON.stringify({isHung: true})}\n`)
  process.kill(process.pid, 'SIGKILL')
}, 100)

// Runs one target. Findings go to stdout as lines of JSON; progress goes to a file, which outlives a crash.
import fs from 'node:fs'
import path from 'node:path'
import {Worker} from 'node:worker_threads'
import {inputAt} from './inputs.js'
import {judge} from './oracle.js'
import {shrink} from './shrink.js'

const SHRINK_TRIES = 1500
const SHRINK_MS = 3000

const {url, folder, seed, from, to, milliseconds, known, isReplay} = JSON.parse(process.argv[2])
const {default: target} = await import(url)
const runs = new Int32Array(new SharedArrayBuffer(4))
const workerData = {runs, cpuSeconds: target.cpuSeconds ?? 8}
new Worker(new URL('watchdog.js', import.meta.url), {workerData, execArgv: []}).unref()

function attempt(text) {
  Atomics.add(runs, 0, 1)
  return judge(target, text, folder)
}

async function fuzz() {
  const progress = fs.openSync(path.join(folder, 'progress'), 'w')
  const counts = {tried: 0, parsed: 0, results: 0}
  const save = (input) => {
    const record = JSON.stringify({...counts, input})
    fs.writeSync(progress, `${record}\n`, 0)
  }
  const seen = new Set(known)
  const deadline = Date.now() + (milliseconds ?? Infinity)
  for (let index = from; index < (to ?? Infinity) && Date.now() < deadline; index++) {
    const text = inputAt(target, seed, index)
    counts.tried++
    save(text)
    const {isParsed, hasResult, fault} = await attempt(text)
    counts.parsed += Number(isParsed)
    counts.results += Number(isParsed && hasResult)
    if (!fault || seen.has(fault)) continue
    seen.add(fault)
    const until = Date.now() + SHRINK_MS
    const stillFails = async (shorter) => Date.now() < until && (await attempt(shorter)).fault === fault
    const finding = {fault, index, input: await shrink(text, stillFails, SHRINK_TRIES)}
    await new Promise((resolve) => process.stdout.write(`${JSON.stringify(finding)}\n`, resolve))
  }
  save(undefined)
}

await (isReplay ? attempt(fs.readFileSync(path.join(folder, 'replay'), 'utf8')) : fuzz())

import {spawn} from 'node:child_process'
import {once} from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {text as readAll} from 'node:stream/consumers'
import {shrink} from './shrink.js'

const HEAP_MB = 512
/** Each try at shrinking a hang or a crash takes a new process, and seconds. */
const SHRINK_TRIES = 4
const MOST_DEATHS = 5

async function runChild(job) {
  const flags = [`--max-old-space-size=${HEAP_MB}`, '--import', import.meta.resolve('tsx')]
  const child = spawn(process.execPath, [...flags, path.join(import.meta.dirname, 'child.js'), JSON.stringify(job)])
  const [out, err, [code, signal]] = await Promise.all([
    readAll(child.stdout),
    readAll(child.stderr),
    once(child, 'close'),
  ])
  const lines = out.split('\n').flatMap((line) => (line.startsWith('{"') ? [JSON.parse(line)] : []))
  const reason = /^(FATAL ERROR|\w*Error\b).*/m.exec(err)?.[0] ?? `exit ${signal ?? code}`
  const death = lines.some((line) => line.isHung) ? 'hang' : code === 0 ? undefined : `crash: ${reason}`
  return {findings: lines.filter((line) => line.fault), death, err}
}

function shrinkDeath(job, input, death) {
  const stillFails = async (shorter) => {
    fs.writeFileSync(path.join(job.folder, 'replay'), shorter)
    return (await runChild({...job, isReplay: true})).death === death
  }
  return shrink(input, stillFails, SHRINK_TRIES)
}

/** Fuzzes the target at `url` in a process of its own, and goes on in a new one after a hang or a crash. */
export async function fuzzTarget(url, {seed, from, inputs, seconds}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'x402-fuzz-'))
  const progress = path.join(folder, 'progress')
  const total = {tried: 0, parsed: 0, results: 0, findings: []}
  let deadline = Date.now() + seconds * 1000
  try {
    for (let deaths = 0; deaths < MOST_DEATHS && Date.now() < deadline; deaths++) {
      const known = total.findings.map(({fault}) => fault)
      const milliseconds = deadline - Date.now()
      const job = {url, folder, seed, from: from + total.tried, to: from + inputs, milliseconds, known}
      fs.rmSync(progress, {force: true})
      const {findings, death, err} = await runChild(job)
      if (!fs.existsSync(progress)) {
        total.findings.push({fault: `did not start: ${err}`, index: job.from, input: ''})
        break
      }
      const {input, ...counts} = JSON.parse(fs.readFileSync(progress, 'utf8').split('\n', 1)[0])
      for (const [name, count] of Object.entries(counts)) total[name] += count
      total.findings.push(...findings)
      if (!death) break
      const left = deadline - Date.now()
      const smallest = await shrinkDeath(job, input ?? '', death)
      deadline = Date.now() + left
      // A death has no stack to tell it from another by, so only those with the same input count as one.
      if (!total.findings.some((it) => it.fault === death && it.input === smallest))
        total.findings.push({fault: death, index: from + total.tried - 1, input: smallest})
    }
    return total
  } finally {
    fs.rmSync(folder, {recursive: true, force: true})
  }
}

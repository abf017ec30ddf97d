import {execFileSync, spawn} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {BIN, outcomeOf} from './workspace.js'

export const CAP_BYTES = 512 * 1024 * 1024
/** Only so that a run which would never end does. */
const MOST_CPU_SECONDS = 20

const REPORTER = `process.on('exit', () =>
  require('node:fs').writeFileSync(__dirname + '/usage.json', JSON.stringify(process.resourceUsage())))`

/** What an empty Node maps and never touches. Node 24 sets 512 MB aside for code, which the cap would count. */
function reservedKilobytes() {
  if (process.platform !== 'linux') return 0
  const status = execFileSync(process.execPath, ['-p', "fs.readFileSync('/proc/self/status', 'utf8')"]).toString()
  const [mapped, resident] = ['VmData', 'VmRSS'].map((name) => Number(status.match(`${name}:\\s*(\\d+)`)[1]))
  return Math.max(0, mapped - resident)
}
const RESERVED_KB = reservedKilobytes()

/**
 * Runs the binary with its memory capped, and adds `peakBytes` and `cpuSeconds` to the outcome. Only Linux counts
 * mapped memory against the cap; elsewhere the peak alone tells.
 */
export async function runCapped(space, args) {
  const [reporter, report] = ['usage.cjs', 'usage.json'].map((name) => path.join(space.root, name))
  fs.writeFileSync(reporter, REPORTER)
  fs.rmSync(report, {force: true})
  // The shell stays, since a process that replaced it would inherit the test runner's peak.
  const script = `ulimit -c 0 && ulimit -d ${CAP_BYTES / 1024 + RESERVED_KB} && ulimit -t ${MOST_CPU_SECONDS} && "$@"; exit $?`
  const cap = process.platform === 'linux' ? ['/bin/sh', '-c', script, 'sh'] : []
  const [program, ...rest] = [...cap, process.execPath, '--require', reporter, BIN, ...args]
  const outcome = await outcomeOf(
    spawn(program, rest, {cwd: space.cwd, env: space.env, stdio: ['ignore', 'pipe', 'pipe']}),
  )
  const usage = fs.existsSync(report) ? JSON.parse(fs.readFileSync(report, 'utf8')) : {}
  return Object.assign(outcome, {
    peakBytes: usage.maxRSS * 1024,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
  })
}

import {spawnSync} from 'node:child_process'
import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)]

/** One hash of a project's names and bytes, without what only some tools add. */
function fingerprint(folder) {
  const hash = createHash('sha256')
  const buffer = Buffer.alloc(1 << 20)
  const names = fs.readdirSync(folder, {recursive: true}).filter((name) => !/^\.(x402\.json$|git($|\/))/.test(name))
  for (const name of names.sort().filter((it) => fs.statSync(path.join(folder, it)).isFile())) {
    const descriptor = fs.openSync(path.join(folder, name))
    hash.update(`\0${name}\0`)
    for (let read; (read = fs.readSync(descriptor, buffer)) > 0;) hash.update(buffer.subarray(0, read))
    fs.closeSync(descriptor)
  }
  return hash.digest('hex')
}

function runOnce({argv, env: own, before}, cwd, env) {
  fs.mkdirSync(cwd)
  before?.()
  const started = performance.now()
  const {status, stderr, error} = spawnSync(argv[0], argv.slice(1), {
    cwd,
    env: {...env, ...own},
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  const milliseconds = performance.now() - started
  if (status !== 0) throw new Error(`${argv.join(' ')} failed: ${error ?? stderr}`)
  return milliseconds
}

/**
 * Runs the contenders as whole processes, taking turns, and gives each one's median in milliseconds. The first round
 * warms the caches and is not timed; in it, all that say `makesProject` must make the same one.
 */
export function race(contenders, {rounds, scratch, env}) {
  const entries = Object.entries(contenders).filter(([, contender]) => contender)
  const times = Object.fromEntries(entries.map(([name]) => [name, []]))
  const projects = new Map()
  // Kept to the end: on ext4, making files is slower for a while after many were deleted.
  const outputs = fs.mkdtempSync(path.join(scratch, 'out-'))
  for (let round = 0; round <= rounds; round++) {
    for (const [index, [name, contender]] of entries.entries()) {
      const cwd = path.join(outputs, `${round}-${index}`)
      const milliseconds = runOnce(contender, cwd, env)
      if (round > 0) times[name].push(milliseconds)
      else if (contender.makesProject) projects.set(name, fingerprint(path.join(cwd, fs.readdirSync(cwd)[0])))
    }
  }
  if (new Set(projects.values()).size > 1) throw new Error(`The projects differ: ${JSON.stringify([...projects])}`)
  return Object.fromEntries(entries.map(([name]) => [name, median(times[name])]))
}

/** The peak resident memory of one run of Node, in megabytes, as it reports it on exit. */
export function peakMemory({argv: [node, ...args]}, {scratch, env}) {
  const folder = fs.mkdtempSync(path.join(scratch, 'memory-'))
  const [probe, result] = ['probe.cjs', 'peak'].map((name) => path.join(folder, name))
  fs.writeFileSync(
    probe,
    `process.on('exit', () => require('fs').writeFileSync(${JSON.stringify(result)}, '' + process.resourceUsage().maxRSS))`,
  )
  runOnce({argv: [node, '--require', probe, ...args]}, path.join(folder, 'out'), env)
  const kilobytes = Number(fs.readFileSync(result, 'utf8'))
  fs.rmSync(folder, {recursive: true})
  return (kilobytes * 1024) / 1e6
}

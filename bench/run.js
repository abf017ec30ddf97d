// npm run bench -- [start|small|large|huge|asset|ignored|real ...] [--cargo-template DIR] [--cookiecutter-template DIR]
import {execFileSync, spawnSync} from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {parseArgs} from 'node:util'
import {peakMemory, race} from './measure.js'
import {writeWorkload} from './workload.js'

const {values: options, positionals: wanted} = parseArgs({
  allowPositionals: true,
  options: {'cargo-template': {type: 'string'}, 'cookiecutter-template': {type: 'string'}},
})

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'x402-bench-'))
const inScratch = (name) => path.join(scratch, name)
// Built from nothing, so without NODE_EXTRA_CA_CERTS, which slows every start of Node. The API's port is a closed one.
const env = {
  PATH: process.env.PATH,
  HOME: scratch,
  USER: 'bench',
  LANG: 'C.UTF-8',
  X402_CACHE_DIR: inScratch('cache'),
  X402_GITHUB_API_URL: 'http://127.0.0.1:1',
}
const settings = (rounds) => ({rounds, scratch, env})

const bin = fileURLToPath(new URL('../bin/run.js', import.meta.url))
const x402 = (...args) => ({argv: [process.execPath, bin, ...args]})
const create = (template, name = ['app']) => ({
  ...x402('create', template, ...name, '--yes', '--no-git', '--skip-commands'),
  makesProject: true,
})
const peer = (...argv) => spawnSync(argv[0], ['--version'], {env}).status === 0 && {argv, makesProject: true}
const cargoGenerate = (template) =>
  peer('cargo-generate', 'generate', '--path', template, '--name', 'app', '--silent', '--vcs', 'none', '--no-fmt')
const cookiecutter = (template) => peer('cookiecutter', template, '--no-input', '--accept-hooks', 'no')
const emptyNode = {argv: [process.execPath, inScratch('empty.cjs')]}
const workload = (count, format = 'x402', label = '') => {
  const folder = inScratch(`${format}-${count}${label}`)
  return fs.existsSync(folder) ? folder : writeWorkload(folder, format, count)
}

function show(times) {
  for (const [name, milliseconds] of Object.entries(times))
    console.log(`  ${name.padEnd(44)}${milliseconds.toFixed(0).padStart(7)} ms`)
  return times
}

/** A figure beside its target. One that needs a peer which is not installed is left out. */
function judge(what, figure, {most = Infinity, least = 0}) {
  if (Number.isNaN(figure)) return
  const target = most === Infinity ? `at least ${least}` : `at most ${most}`
  console.log(`  ${figure <= most && figure >= least ? 'met   ' : 'MISSED'} ${what}: ${figure.toFixed(2)} (${target})`)
}

function againstPeers(count, rounds, others) {
  const [ours, cargo, cookie] = ['x402', 'cargo-generate', 'cookiecutter'].map((format) => workload(count, format))
  const contenders = {
    'empty Node': emptyNode,
    'cp -r': {argv: ['cp', '-r', ours, 'app']},
    x402: create(ours),
    ...others?.(ours),
    'x402, cargo-generate template': create(cargo),
    'x402, cookiecutter template': create(cookie),
    'cargo-generate': cargoGenerate(cargo),
    cookiecutter: cookiecutter(cookie),
  }
  return show(race(contenders, settings(rounds)))
}

const SECTIONS = {
  start() {
    const templates = Array.from({length: 100}, (_, n) => ({
      name: `t${n}`,
      spec: `gh:acme/t${n}`,
      description: `Template ${n}`,
      author: 'acme',
      stars: n,
      language: 'Rust',
      tags: ['api'],
    }))
    fs.mkdirSync(env.X402_CACHE_DIR, {recursive: true})
    fs.writeFileSync(
      path.join(env.X402_CACHE_DIR, 'templates.json'),
      JSON.stringify({last_updated: new Date(), templates}),
    )
    const listed = execFileSync(process.execPath, [bin, 'list', 'acme', '--json'], {env})
    if (JSON.parse(listed).templates.length !== templates.length) throw new Error('list did not use the cache.')
    const times = show(
      race(
        {'empty Node': emptyNode, '--version': x402('--version'), '--help': x402('--help'), list: x402('list')},
        settings(21),
      ),
    )
    for (const [name, most] of [
      ['--version', 1.3],
      ['--help', 2.5],
      ['list', 2.5],
    ])
      judge(`${name} over empty Node`, times[name] / times['empty Node'], {most})
  },
  small() {
    const code = inScratch('no-code-cache')
    const before = () => fs.rmSync(code, {recursive: true, force: true})
    const times = againstPeers(30, 11, (ours) => ({
      'x402, first run': {...create(ours), env: {X402_CODE_CACHE_DIR: code}, before},
    }))
    judge('x402 over empty Node', times.x402 / times['empty Node'], {most: 3})
    judge('cookiecutter over x402', times.cookiecutter / times.x402, {least: 3})
    judge('the same, on its own template', times.cookiecutter / times['x402, cookiecutter template'], {least: 3})
  },
  large() {
    const times = againstPeers(10_000, 3)
    judge('x402 over cp -r', times.x402 / times['cp -r'], {most: 2.5})
    judge('cargo-generate over x402', times['cargo-generate'] / times.x402, {least: 6})
    judge('the same, on its own template', times['cargo-generate'] / times['x402, cargo-generate template'], {least: 6})
  },
  huge() {
    const [large, huge] = [10_000, 100_000].map((count) => ({...create(workload(count)), makesProject: false}))
    const times = show(race({'10,000 files': large, '100,000 files': huge}, settings(1)))
    judge('100,000 files over 10,000', times['100,000 files'] / times['10,000 files'], {most: 12})
    judge('peak megabytes', peakMemory(huge, settings()), {most: 400})
  },
  asset() {
    const folder = workload(30, 'x402', '-asset')
    const block = Buffer.alloc(1 << 20).map((_, offset) => offset * 7)
    for (let megabytes = 0; megabytes < 1024; megabytes++) fs.appendFileSync(path.join(folder, 'asset.bin'), block)
    judge('peak megabytes, 1 GB asset in a folder', peakMemory(create(folder), settings()), {most: 150})
    if (spawnSync('zip', ['-q', '-1', '-r', inScratch('asset.zip'), '.'], {cwd: folder}).status !== 0)
      return console.log('  zip is not installed.')
    judge('peak megabytes, 1 GB asset in a zip', peakMemory(create(inScratch('asset.zip')), settings()), {most: 150})
  },
  ignored() {
    const littered = workload(30, 'x402', '-littered')
    fs.renameSync(workload(100_000), path.join(littered, 'target'))
    const times = show(race({'30 files': create(workload(30)), 'and 100,000 ignored': create(littered)}, settings(21)))
    judge('with over without', times['and 100,000 ignored'] / times['30 files'], {most: 1.05})
  },
  real() {
    const [cargo, cookie] = ['cargo-template', 'cookiecutter-template'].map(
      (name) => options[name] && path.resolve(options[name]),
    )
    if (cargo)
      show(
        race({[`x402, ${path.basename(cargo)}`]: create(cargo), 'cargo-generate': cargoGenerate(cargo)}, settings(7)),
      )
    if (cookie)
      show(
        race({[`x402, ${path.basename(cookie)}`]: create(cookie, []), cookiecutter: cookiecutter(cookie)}, settings(7)),
      )
    if (!cargo && !cookie) console.log('  Give checkouts with --cargo-template and --cookiecutter-template.')
  },
}

try {
  fs.writeFileSync(inScratch('empty.cjs'), '')
  fs.writeFileSync(inScratch('.gitconfig'), '[user]\nname = Bench\nemail = bench@example.com\n')
  console.log(`Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}`)
  for (const name of wanted.length > 0 ? wanted : Object.keys(SECTIONS)) {
    if (!SECTIONS[name])
      throw new Error(`There is no section "${name}". The sections are: ${Object.keys(SECTIONS).join(', ')}.`)
    console.log(name)
    SECTIONS[name]()
  }
} finally {
  fs.rmSync(scratch, {recursive: true, force: true})
}

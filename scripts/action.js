// The body of action.yml: checks the template in TEMPLATE_PATH and prints its problems as GitHub annotations.
import {spawnSync} from 'node:child_process'
import path from 'node:path'
import {fileURLToPath} from 'node:url'

const bin = fileURLToPath(new URL('../bin/run.js', import.meta.url))
const template = path.resolve(process.env.TEMPLATE_PATH || '.')

// An annotation names a file from the top of its repository, wherever that was checked out.
const prefix = spawnSync('git', ['rev-parse', '--show-prefix'], {cwd: template, encoding: 'utf8'}).stdout?.trim() ?? ''

const escapeData = (text) => String(text).replaceAll(/[%\r\n]/g, encodeURIComponent)
const escapeProperty = (text) => escapeData(text).replaceAll(/[:,]/g, encodeURIComponent)

function annotate({severity = 'error', code, message, fix, file, line}, details = []) {
  const properties = Object.entries({file: file && path.posix.join(prefix, file), line, title: code})
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escapeProperty(value)}`)
  console.log(`::${severity} ${properties.join(',')}::${escapeData([message, fix, ...details].join('\n'))}`)
}

function x402(...args) {
  const options = {encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: Infinity}
  const {stdout, status} = spawnSync(process.execPath, [bin, ...args, template, '--json'], options)
  const result = JSON.parse(stdout)
  if (result.error) annotate(result.error)
  process.exitCode = status
  return result
}

const {valid, problems = []} = x402('validate')
for (const problem of problems) annotate(problem)

if (valid) {
  const {cases = []} = x402('test', process.env.ALLOW_COMMANDS === 'true' ? '--allow-commands' : '--skip-commands')
  for (const {name, passed, answers, problems, steps, reproduce} of cases) {
    console.log(`${passed ? 'passed' : 'FAILED'} ${escapeData(name)}`)
    const outputs = steps.flatMap(({output}) => output || [])
    for (const problem of problems)
      annotate(problem, [`Case ${name}: ${JSON.stringify(answers)}`, ...outputs, reproduce])
  }
}

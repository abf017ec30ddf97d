// Every input must give a result or a coded error. A TARGET is a name in fuzz/targets/, or the path of such a module.
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {parseArgs} from 'node:util'
import {fuzzTarget} from './supervise.js'

const FOLDER = path.join(import.meta.dirname, 'targets')
const NAMES = fs.readdirSync(FOLDER).map((file) => path.basename(file, '.js'))
const LONGEST_SHOWN = 600

function refuse(reason) {
  console.error(`${reason}\nUsage: npm run fuzz -- [TARGET...] [--seconds N] [--seed N] [--from N] [--inputs N]`)
  console.error(`Targets: ${NAMES.join(', ')}`)
  process.exit(2)
}

function readArguments() {
  const options = Object.fromEntries(['seconds', 'seed', 'from', 'inputs'].map((name) => [name, {type: 'string'}]))
  const {values, positionals} = parseArgs({options, allowPositionals: true})
  const settings = {seconds: values.inputs ? Infinity : 30, seed: Date.now() % 1e9, from: 0, inputs: Infinity}
  for (const [name, value] of Object.entries(values))
    settings[name] = /^\d+$/.test(value) ? Number(value) : refuse(`--${name} takes a whole number.`)
  const unknown = positionals.find((name) => !NAMES.includes(name) && !(name.endsWith('.js') && fs.existsSync(name)))
  if (unknown !== undefined) refuse(`There is no target "${unknown}".`)
  return {settings, names: positionals.length > 0 ? positionals : NAMES}
}

/** Long runs of one piece are written as `«piece»×count`. */
function show(input) {
  const fold = (run, piece) => `«${piece}»×${run.length / piece.length}`
  const shown = JSON.stringify(input.replaceAll(/([^]{1,60}?)\1{19,}/g, fold))
  return shown.length > LONGEST_SHOWN ? `${shown.slice(0, LONGEST_SHOWN)}… (${input.length} characters)` : shown
}

async function main({settings, names}) {
  console.log(`Seed ${settings.seed}`)
  for (const name of names) {
    const url = pathToFileURL(NAMES.includes(name) ? path.join(FOLDER, `${name}.js`) : name).href
    const {tried, parsed, results, findings} = await fuzzTarget(url, settings)
    for (const {fault, index, input} of findings) {
      console.log(`\n${fault}\n  input: ${show(input)}`)
      console.log(`  again: npm run fuzz -- ${name} --seed ${settings.seed} --from ${index} --inputs 1`)
      process.exitCode = 1
    }
    const share = (count) => `${Math.round((100 * count) / Math.max(1, tried))}%`
    console.log(
      `${name}: ${tried} inputs, ${share(parsed)} parsed, ${share(results)} gave a result, ${findings.length} findings`,
    )
  }
}

let request
try {
  request = readArguments()
} catch (error) {
  refuse(error.message)
}
await main(request)

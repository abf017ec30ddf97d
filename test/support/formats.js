import fs from 'node:fs'
import path from 'node:path'
import {expect} from 'vitest'
import {HEADER, readTree, workspace, writeTree} from './workspace.js'

/** A string for TOML, YAML and JSON alike, with all but plain ASCII escaped. */
export const quoted = (text) =>
  JSON.stringify(text).replaceAll(/[^ -~]/g, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`)

const under = (folder, files, ending = '') =>
  Object.fromEntries(
    Object.entries(files).map(([name, entry]) => [folder + name + (typeof entry === 'string' ? ending : ''), entry]),
  )

/**
 * The same small template in each format. It has one question, `author`, for which `tag` stands in `files`, and `text`
 * in every field that is shown.
 */
export const FORMATS = [
  {
    format: 'x402',
    manifest: 'x402.toml',
    tag: '{{ author }}',
    write: (files, text, key) => ({
      'x402.toml': `[template]
name = ${text}\ndescription = ${text}\nversion = "1.0.0"\nauthors = [${text}]\ntags = [${text}]\nlanguage = ${text}
repository = "https://example.com/sample"\n${text} = 1
[parameters]\n${key} = {type = "string", description = ${text}, default = ${text}}\n[next]\nsteps = [${text}]`,
      ...files,
    }),
  },
  {
    format: 'cargo-generate',
    manifest: 'cargo-generate.toml',
    tag: '{{ author }}',
    write: (files, text, key) => ({
      'cargo-generate.toml': `${text} = 1\n[placeholders]\n${key} = {prompt = ${text}, default = ${text}}`,
      ...files,
    }),
  },
  {
    format: 'cookiecutter',
    manifest: 'cookiecutter.json',
    tag: '{{ cookiecutter.author }}',
    write: (files, text, key) => ({
      'cookiecutter.json': `{"name": "app", ${key}: ${text}, "__prompts__": {${key}: ${text}}}`,
      ...under('{{cookiecutter.name}}/', files),
    }),
  },
  {
    format: 'spawnpoint',
    manifest: 'scaffold.yaml',
    tag: '--author--',
    write: (files, text, key) => ({
      'scaffold.yaml': `name: ${text}\ndescription: ${text}\nlanguage: ${text}\nplaceholderFilenames: {}
variables: [{name: ${key}, prompt: ${text}, default: ${text}, placeholderValue: "--author--"}]\n`,
      ...files,
    }),
  },
  {
    format: 'guidon',
    manifest: 'template.toml',
    tag: '{{author}}',
    write: (files, text, key) => ({
      'template.toml': `[variables]\n${key} = ${text}`,
      ...under('template/', files, '.hbs'),
    }),
  },
  {
    format: 'petridish',
    manifest: 'petridish.toml',
    tag: '{{ author }}',
    write: (files, text, key) => ({
      'petridish.toml': `[petridish]\nshort_description = ${text}\nlong_description = ${text}\n${text} = 1
[[prompts]]\nname = ${key}\ntype = "string"\nprompt = ${text}\ndefault = ${text}`,
      ...under('{{ project_name }}/', files),
    }),
  },
  {
    format: 'liftoff',
    manifest: 'app.sane',
    tag: '$(author)',
    write(files, text) {
      const copied = Object.entries(files).filter(([, entry]) => typeof entry !== 'string')
      const entries = Object.entries(files).map(([name, entry]) =>
        typeof entry === 'string'
          ? `{name = ${quoted(name)}, content = ${quoted(entry)}}`
          : `{name = ${quoted(name)}, template = ${quoted(name)}}`,
      )
      return {
        'app.sane': `language = ${text}\nauthor = ${text}\nfiles = [${entries.join(', ')}]\n`,
        ...Object.fromEntries(copied),
      }
    },
  },
].map(({write, ...facts}) => ({
  ...facts,
  tree: (files, text = 'Plain words', key = 'author') => write(files, quoted(text), quoted(key)),
}))

export const treeOf = (name, ...rest) => FORMATS.find(({format}) => format === name).tree(...rest)
export const x402With = (sections, files = {a: ''}) => ({'x402.toml': HEADER + sections, ...files})

export const CANARY = 'canary-7f3a'

/** The code of the failure in any command's JSON; undefined if there is none. */
export function faultOf({json}) {
  const problems = [...(json.problems ?? []), ...(json.cases ?? []).flatMap((it) => it.problems)]
  return json.error?.code ?? problems.find(({severity}) => severity === 'error')?.code
}

/** A workspace with a folder `outside`, beside its templates. Each run proves that it was neither shown nor changed. */
export function guardedWorkspace(outsideFiles = {}) {
  const space = workspace()
  const outside = writeTree(path.join(space.root, 'outside'), {'canary.txt': CANARY, ...outsideFiles})
  const before = readTree(outside)
  const run = async (args, options) => {
    const outcome = await space.run([...args, '-vv'], options)
    expect(outcome.stdout + outcome.stderr).not.toContain(CANARY)
    expect(JSON.stringify([space.cwd, space.home].map((it) => readTree(it, [])))).not.toContain(CANARY)
    expect(readTree(outside)).toEqual(before)
    expect(fs.readdirSync(space.temporary)).toEqual([])
    return outcome
  }
  return {
    ...space,
    outside,
    run,
    json: (...args) => run([...args, '--json']),
    create: (tree, args = [], options) => run(['create', space.template(tree), 'app', '--json', ...args], options),
    /** An executable file that leaves a trace in `outside` if it is run. */
    tripwire: {contents: `#!/bin/sh\necho ran > ${outside}/ran\n`, mode: 0o755},
  }
}

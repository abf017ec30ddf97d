import fs from 'node:fs'
import {describe, expect, test} from 'vitest'
import {faultOf, FORMATS, guardedWorkspace, quoted, treeOf, x402With} from '../support/formats.js'
import {openTerminal} from '../support/terminal.js'
import {isWindows, readTree, writeTree} from '../support/workspace.js'

const CODES = 'Start \u001B[31337m\u001B]0;title\u0007\u001Bc\u009B31337m\u009D0;t\u009C\u202E\u2066\r\b\u007F end'
/* eslint-disable no-control-regex -- control codes are the subject here */
const ANY_CODE = /[\u0000-\u0008\u000B-\u001F\u007F-\u009F\u202A-\u202E\u2066-\u2069]/
/** In a terminal we send codes of our own, so only those of `CODES` count. */
const PLANTED_CODE = /\u001B\[31337|\u001B[\]c]|[\u0007\u007F-\u009F\u202E\u2066]|\r\u0008/
/* eslint-enable no-control-regex */
const TAGS = `{{ 7 | plus: 1 }} {% if %} {{author}} {{ cookiecutter.name }} --author-- $(year) $& \\1`

describe.skipIf(isWindows).each(FORMATS)('$format', ({format, manifest, tag, tree}) => {
  test('an answer is not rendered a second time', async () => {
    const space = guardedWorkspace()
    await space.create(tree({a: tag}), ['--no-git', '-d', `author=${TAGS}`])
    // Handlebars escapes for HTML.
    expect(space.read('app/a').replace('&amp;', '&')).toBe(TAGS)
  })

  test('no command prints a control code from a field, a file name or a quoted line', async () => {
    const space = guardedWorkspace()
    const template = `${space.env.X402_CONFIG_DIR}/templates/kept`
    writeTree(template, tree({'a\u202Eb': tag}, CODES))
    let shown = ''
    const run = async (...args) => {
      const {stdout, stderr} = await space.run(args)
      expect(stdout + stderr).not.toMatch(ANY_CODE)
      shown += stdout + stderr
    }
    await run('info', template)
    await run('list', '--offline')
    await run('create', template, 'app', '--no-git', '--json')
    await run('update', 'app', '--dry-run', '-d', `author=${CODES}!`)
    expect(shown).toMatch(/\+.*end!/)
    fs.writeFileSync(`${template}/${manifest}`, `[variables]\n] ${CODES.replace('\r', '')}`)
    shown = ''
    await run('validate', template, '--format', format)
    expect(shown).toContain('is not valid')
  })

  test.skipIf(format === 'liftoff')('no question sends a control code to a terminal', async () => {
    const space = guardedWorkspace()
    const terminal = openTerminal(space, ['create', space.template(tree({a: tag}, CODES)), 'app', '--no-git'])
    await terminal.answer('(Start')
    expect(await terminal.exit).toBe(0)
    expect(terminal.raw()).not.toMatch(PLANTED_CODE)
  })
})

const spawnpointWith = (rest, variable = '') => ({
  'scaffold.yaml': `name: n\ndescription: d\nlanguage: l
variables: [{name: author, prompt: p, placeholderValue: --author--${variable}}]\n${rest}`,
  a: '--author--',
})
const step = (moment, command) => spawnpointWith(`${moment}: [{name: s, command: ${quoted(command)}}]`)
const command = (run, rest = '') =>
  x402With(`[parameters]\nauthor = {type = "string"}\n[[commands]]\nrun = ${run}\n${rest}`)
const script = (text) => ({
  'cargo-generate.toml': 'hooks.post = ["h.rhai"]\nplaceholders.author = {prompt = "?"}',
  'h.rhai': `let it = variable::get("author"); ${text};`,
})
const hook = (name, text) => ({...treeOf('cookiecutter', {a: ''}), [`hooks/${name}`]: text})
const shellHook = (line, moment = 'post_gen_project') => hook(`${moment}.sh`, `#!/bin/sh\n${line}\n`)

/** Each writes the answer to `out`. The third item is the error for an answer that could not stay text. */
const COMMANDS = [
  ['an x402 argument', command(`["sh", "-c", 'printf %s "$1" > out', "sh", "{{ author }}"]`)],
  ['an x402 variable', command(`["sh", "-c", 'printf %s "$IT" > out']`, 'env = {IT = "{{ author }}"}')],
  ['a bare word of spawnpoint', step('postGenerate', 'printf %s {{author}} > out')],
  ['double quotes of spawnpoint', step('postGenerate', 'printf %s "{{author}}" > out')],
  ['single quotes of spawnpoint', step('postGenerate', "printf %s '{{author}}' > out")],
  ['an eval of spawnpoint', step('postGenerate', 'eval printf %s {{author}} > out'), 'unsafe-answer'],
  ['a word of Rhai', script('system::command("printf %s", [it, "> out"])')],
  ['a part of a word of Rhai', script('system::command(`printf %s "${it}" > out`)'), 'answer-in-shell'],
  ['open quotes of Rhai', script('system::command("printf %s `echo", [it, "` > out"])'), 'answer-in-shell'],
  ['an eval of Rhai', script('system::command("eval printf %s", [it, "> out"])'), 'answer-in-shell'],
  [
    'a changed answer of Rhai',
    script('it.replace(" ", "\\t"); system::command("printf %s", [it, "> out"])'),
    'answer-in-shell',
  ],
  ['a bare word of a hook', shellHook('printf %s {{ cookiecutter.author }} > out'), 'unsafe-answer'],
  ['double quotes of a hook', shellHook('printf %s "{{ cookiecutter.author | lower }}" > out'), 'unsafe-answer'],
  ['an early hook', shellHook("printf %s '{{ cookiecutter.author }}' > out", 'pre_gen_project'), 'unsafe-answer'],
  ['a hook that escapes it', shellHook(`printf %s '{{ cookiecutter.author | replace("'", "'\\\\''") }}' > out`)],
]

describe.skipIf(isWindows)('commands', () => {
  test.each(COMMANDS)('an answer stays text in %s', async (_, tree, refusal) => {
    const space = guardedWorkspace()
    const touch = `touch ${space.outside}/ran`
    const hostile = `-n $(${touch}) \`${touch}\`; ${touch} '; ${touch}; ' "; ${touch}; "\n${touch} {{ 1 }} * \\`
    const attempt = (answer) => space.create(tree, ['--no-git', '--allow-commands', '-d', `author=${answer}`])
    expect(faultOf(await attempt(hostile))).toBe(refusal)
    if (refusal) await attempt('plain')
    expect(space.read('app/out')).toBe(refusal ? 'plain' : hostile)
  })

  test.each([
    ['x402', (line) => command(`["sh", "-c", "${line}"]`)],
    ['cargo-generate', (line) => script(`system::command("${line}")`)],
    ['cookiecutter', (line) => shellHook(line, 'pre_prompt')],
    ['spawnpoint', (line) => step('preGenerate', line)],
  ])('%s runs none without consent', async (_, treeFor) => {
    const space = guardedWorkspace()
    const template = space.template(treeFor(`touch ${space.root}/ran`))
    const create = ['create', template, 'app', '--no-git', '-d', 'author=me']
    expect(faultOf(await space.json(...create, '--yes'))).toBe('consent-required')
    expect(faultOf(await space.json('test', template))).toBe('consent-required')
    expect((await space.json(...create, '--dry-run', '--allow-commands')).code).toBe(0)
    expect((await space.json('validate', template)).code).toBe(0)
    expect((await space.json('info', template)).json.commands).toHaveLength(1)
    expect(fs.existsSync(`${space.root}/ran`)).toBe(false)
    await space.json(...create, '--allow-commands')
    expect(fs.existsSync(`${space.root}/ran`)).toBe(true)
  })

  test('an answer with a space stays one argument of a Rhai command', async () => {
    const space = guardedWorkspace()
    await space.create(script('system::command("printf %s,", [it, "> out"])'), [
      '--allow-commands',
      '-d',
      'author=a -b',
    ])
    expect(space.read('app/out')).toBe('a -b,')
  })

  test('none runs in a folder that a link leads out to', async () => {
    const space = guardedWorkspace()
    space.write({'app/web': {link: space.outside}})
    const args = ['-o', 'app', '--init', '--allow-commands', '-d', 'author=me']
    expect(faultOf(await space.create(command('["touch", "ran"]', 'cwd = "web"'), args))).toBe('command-failed')
  })

  test('the question shows all of a command, whatever hides in it', async () => {
    const space = guardedWorkspace()
    const line = `true\r\n\u009B;./a \u001B]x;./b\u0007 \u202E./c${' '.repeat(5000)}${'x'.repeat(3000)}./d`
    const tree = step('postGenerate', line)
    const terminal = openTerminal(space, ['create', space.template(tree), 'app', '-d', 'author=me'])
    await terminal.answer('Run them?')
    await terminal.exit
    expect(terminal.text()).toContain(
      String.raw`  true\r\n\u009b;./a \u001b]x;./b\u0007 \u202e./c [5000 spaces] ${'x'.repeat(3000)}./d`,
    )
    expect(terminal.raw()).not.toMatch(PLANTED_CODE)
  })

  test.each(['./payload', '{{ "./pay" }}load'])('a secret with the default %s hides no part of one', async (value) => {
    const tree = x402With(
      `[parameters]\nkey = {type = "secret", default = '${value}'}\n[[commands]]\nrun = ["./payload"]`,
    )
    expect((await guardedWorkspace().create(tree)).json.error.message).toContain('./payload')
  })

  test('test shows the environment and the folder of each step before it asks', async () => {
    const space = guardedWorkspace()
    const tree = x402With('[test]\nenv = {A = "1"}\n[[test.steps]]\nrun = "npm test"\nenv = {B = "2"}\ncwd = "web"')
    expect((await space.json('test', space.template(tree))).json.error.message).toContain('A=1 B=2 npm test (in web)')
  })
})

describe.skipIf(isWindows)('a secret', () => {
  const SECRET = `Zq7x 'wK9v"/Jm3p\nRt5yHn8cLb2d`
  const TRACE = new RegExp(`zq7x|wk9v|jm3p|rt5y|${Buffer.from(SECRET).toString('base64').slice(0, 12)}`, 'i')
  const SPELLINGS = ['', '| upcase', '| kebab_case', '| json', '| url_encode', '| escape', '| base64_encode']
    .map((filter) => `{{ author ${filter} }}`)
    .join(' ')
  const secretX402 = (rest, files) => x402With(`[parameters]\nauthor = {type = "secret"}\n${rest}`, files)
  const failing = `["sh", "-c", 'exit 3', "sh", '${SPELLINGS}']`

  async function runAll(tree, ...runs) {
    const space = guardedWorkspace()
    const template = space.template(tree)
    const outcomes = []
    for (const args of runs) {
      const outcome = await space.run([...args(template, space), '-d', `author=${SECRET}`])
      const stored = Object.entries(space.tree('.', [])).filter(([name]) => /\.x402\.json$|\.xml$/.test(name))
      expect(outcome.stdout + outcome.stderr + JSON.stringify([stored, readTree(space.home)])).not.toMatch(TRACE)
      outcomes.push(outcome)
    }
    return outcomes
  }
  const create =
    (...args) =>
    (template) => ['create', template, 'app', '--no-git', '--json', ...args]
  const tested = (template) => ['test', template, '--allow-commands', '--junit', 'report.xml', '--json']

  test.each([
    [
      'x402',
      secretX402(`copy = {type = "string", default = "{{ author | snake_case }}"}\n[next]\nsteps = ['${SPELLINGS}']`, {
        a: SPELLINGS,
      }),
    ],
    [
      'spawnpoint',
      {...spawnpointWith('', ', sensitive: true, transformations: {snakeCase: --snake--}'), a: '--author-- --snake--'},
    ],
  ])('of %s is in no result, record or diff', async (_, tree) => {
    const [made, updated] = await runAll(tree, create(), (template, space) => {
      expect(space.read('app/a')).toContain(SECRET)
      writeTree(template, {a: `${tree.a} more`})
      return ['update', 'app', '--dry-run', '--json']
    })
    expect([made.code, updated.json.diff]).toEqual([0, expect.stringMatching(/\*\*\*.* more/)])
  })

  test('is in no question about a command, and in no report of one that failed', async () => {
    const tree = secretX402(`[[commands]]\nrun = ${failing}`)
    const outcomes = await runAll(tree, create(), create('--allow-commands'), create('--skip-commands'), tested)
    expect(outcomes.map(faultOf)).toEqual(['consent-required', 'command-failed', undefined, 'step-failed'])
  })

  test.each([
    [
      'what a step prints',
      secretX402(`[[test.steps]]\nrun = ["sh", "-c", 'echo "$1"; exit 1', "sh", '${SPELLINGS}']`),
      'step-failed',
    ],
    ['a program that is missing', secretX402('[[test.steps]]\nrun = ["{{ author }}"]'), 'step-failed'],
    [
      'a file that does not parse',
      secretX402('', {'a.yaml': '*{{ author | snake_case }}: [\n- {{ author | snake_case }}: ]]'}),
      'invalid-yaml',
    ],
    ['a path that is refused', secretX402('', {'{{ author }}': ''}), 'unsafe-path'],
    [
      'an include that is missing',
      secretX402('', {a: '{% assign it = author | upcase %}{% include it %}'}),
      'include-not-found',
    ],
    [
      'an answer that is refused',
      x402With('[parameters]\nauthor = {type = "secret", pattern = "^x$"}'),
      'invalid-answer',
    ],
  ])('is not given away by %s', async (_, tree, code) => {
    expect((await runAll(tree, tested)).map(faultOf)).toEqual([code])
  })

  test("is not offered as a later question's default", async () => {
    const space = guardedWorkspace()
    const tree = secretX402('url = {type = "string", default = "db://{{ author }}@host"}', {a: '{{ url }}'})
    const terminal = openTerminal(space, ['create', space.template(tree), 'app', '--no-git'])
    await terminal.answer('author', 'Zq7xwK9v')
    await terminal.answer('db://')
    await terminal.exit
    expect([space.read('app/a'), terminal.text()]).toEqual(['db://Zq7xwK9v@host', expect.not.stringMatching(TRACE)])
  })
})

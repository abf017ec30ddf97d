import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {HEADER, isWindows, workspace, writeTree} from '../support/workspace.js'

const manifest = (text) => ({'x402.toml': HEADER + text})
const define = (...pairs) => pairs.flatMap((pair) => ['-d', pair])

describe('parameters', () => {
  test('every spelling of cargo-x402 is read, and answers come in declared order', async () => {
    const space = workspace()
    const {code, json} = await space.create(
      {
        'x402.toml': `${HEADER}min_rust_version = "1.70"
min_x402_cli_version = "0.5.1"
[parameters]
z = { type = "string", enum = ["postgres", "sqlite"], default = "postgres" }
a = {
    type = "enum",
    enum = ["none", "jwt"],
    default = "jwt",
}
m = { type = "boolean", default = true }
[parameters.city]
type = "string"
default = "Київ"
`,
        'out.txt': '{{ z }} {{ a }} {% if m %}on{% else %}off{% endif %} {{ city }}',
      },
      define('m=No', 'z=sqlite'),
    )
    expect(code).toBe(0)
    expect(Object.keys(json.answers)).toEqual(['project_name', 'z', 'a', 'm', 'city'])
    expect(space.tree('app')).toEqual({'out.txt': 'sqlite jwt off Київ'})
  })

  test('numbers, lists, dates and computed defaults reach Liquid with their types', async () => {
    const space = workspace()
    await space.create({
      ...manifest(`[parameters]
port = { type = "number", default = 4021, integer = true }
admin = { type = "number", default = "{{ port | plus: 1 }}" }
network = { type = "enum", choices = ["a", { value = "b", label = "Bee" }], default = "b" }
features = { type = "multiselect", choices = ["x", "y"], default = ["x", "y"], min = 1 }
day = { type = "date", default = 2030-01-31 }
image = { type = "string", default = "{{ loud }}:1", when = "features contains 'y'" }
[derived]
slug = "{{ project_name }}-{{ network }}"
loud = "{{ slug | upcase }}"
`),
      'out.txt': '{% if admin == 4022 %}yes{% endif %} {{ features | join: "+" }} {{ day }} {{ image }}',
    })
    expect(space.read('app/out.txt')).toBe('yes x+y 2030-01-31 APP-B:1')
  })

  const skipping = manifest(`[parameters]
docker = { type = "boolean", default = false }
image = { type = "string", default = "web", when = "docker" }
[derived]
tag = "{{ image }}:latest"
`)

  test.each([[[]], [define('image=given')]])(
    'a skipped question and what derives from it are unset (%j)',
    async (args) => {
      const space = workspace()
      await space.create({...skipping, 'a.txt': '{{ image | default: "-" }}{{ tag | default: "-" }}'}, args)
      expect(space.read('app/a.txt')).toBe('--')
    },
  )

  test('printing a skipped question names the condition that skipped it', async () => {
    const {code, json} = await workspace().create({...skipping, 'a.txt': '\n{{ image }}'})
    expect(code).toBe(3)
    expect(json.error).toMatchObject({file: 'a.txt', line: 2, fix: expect.stringContaining('{% if docker %}')})
  })

  test('an answer is not rendered again, wherever it is passed on', async () => {
    const space = workspace()
    const {json} = await space.create(
      {
        ...manifest(`[parameters]
first = { type = "string" }
second = { type = "string", default = "{{ first }}" }
[derived]
third = "{{ second }}"
[next]
steps = ["{{ third }}", { text = "never", when = "first == 'x'" }]
`),
        'a.txt': '{{ third }}',
      },
      define('first={{ version }}'),
    )
    expect(space.read('app/a.txt')).toBe('{{ version }}')
    expect(json.nextSteps).toEqual(['cd app', '{{ version }}'])
  })

  test("a fault while rendering a manifest value points at the manifest's line", async () => {
    const {code, json} = await workspace().create({...manifest('[derived]\n\nslug = "{{ projet_name }}"\n'), a: ''})
    expect(code).toBe(3)
    expect(json.error).toMatchObject({file: 'x402.toml', line: 9, fix: expect.stringContaining('project_name')})
  })
})

describe('built-in variables', () => {
  const declared = '[parameters]\nauthor = { type = "string", default = "Declared" }\n'
  test.each([
    ['git', '', [], 'Test Author'],
    ['the flag', '', ['--author', 'Flag'], 'Flag'],
    ['--define', '', define('author=Defined'), 'Defined'],
    ['a declared default', declared, [], 'Declared'],
    ['the flag over a declared default', declared, ['--author', 'Flag'], 'Flag'],
    ['git, for a parameter with no default', '[parameters]\nauthor = { type = "string" }\n', [], 'Test Author'],
  ])('the author comes from %s', async (_, section, args, author) => {
    const space = workspace()
    await space.create({...manifest(section), a: '{{ author }}'}, args)
    expect(space.read('app/a')).toBe(author)
  })

  test('date and timestamp are one moment, and a parameter may take a built-in name', async () => {
    const space = workspace()
    const tree = {
      ...manifest('[parameters]\nversion = { type = "string", default = "9.9.9" }\n'),
      a: '{{ version }} {{ date }} {{ timestamp }}',
    }
    await space.create(tree, [], {env: {TZ: 'UTC'}})
    const [version, date, timestamp] = space.read('app/a').split(' ')
    expect([version, date]).toEqual(['9.9.9', new Date(timestamp * 1000).toISOString().slice(0, 10)])
  })
})

describe('required versions', () => {
  test('a template for a newer x402 is refused', async () => {
    const space = workspace()
    const {code, json} = await space.create({...manifest('min_x402_cli_version = "99.0"\n'), a: ''})
    expect([code, json.error.code, json.error.line]).toEqual([3, 'cli-too-old', 7])
    expect(space.tree()).toEqual({})
  })

  test.skipIf(isWindows)('an older rustc warns in create, and validate does not run it', async () => {
    const space = workspace()
    const script = '#!/bin/sh\necho ran > "$HOME/ran"\necho "rustc 1.69.0 (84c898d65 2023-04-16)"\n'
    const bin = writeTree(path.join(space.root, 'bin'), {rustc: {contents: script, mode: 0o755}})
    const options = {env: {PATH: bin + path.delimiter + space.env.PATH}}
    const tree = {...manifest('min_rust_version = "1.70"\n'), a: ''}
    expect((await space.run(['validate', space.template(tree)], options)).code).toBe(0)
    expect(fs.existsSync(path.join(space.home, 'ran'))).toBe(false)
    const {code, json} = await space.create(tree, [], options)
    expect(code).toBe(0)
    expect(json.warnings).toEqual([expect.stringContaining('Rust 1.70.0 or later, and rustc is 1.69.0')])
  })
})

describe('commands', () => {
  test('an answer reaches a command as one argument and one variable', async () => {
    const space = workspace()
    const answer = 'a b; echo "$HOME" {{ x }}'
    const {code} = await space.create(
      {
        ...manifest(`[parameters]
text = { type = "string" }
[[commands]]
run = ["node", "save.cjs", "{{ text }}", "{% if text == 'x' %}--x{% endif %}"]
cwd = "web"
env = { TEXT = "{{ text }}" }
[[commands]]
run = "node web/save.cjs 'a | b'"
[[commands]]
run = "node missing.cjs"
when = "text == 'x'"
`),
        'web/save.cjs':
          "require('fs').writeFileSync('saved', JSON.stringify([...process.argv.slice(2), process.env.TEXT]))",
      },
      ['--allow-commands', ...define(`text=${answer}`)],
    )
    expect(code).toBe(0)
    expect(JSON.parse(space.read('app/web/saved'))).toEqual([answer, answer])
    expect(JSON.parse(space.read('app/saved'))).toEqual(['a | b', null])
  })

  test.each([
    ['tag-in-script', 'run = ["{{ text }}", "-c", "echo {{ text }}"]', 'sh'],
    ['cwd-outside-project', 'run = ["node", "-v"]\ncwd = "{{ text }}"', 'a/../..'],
  ])('%s is also found when only the answer brings it about', async (expected, command, answer) => {
    const space = workspace()
    const tree = {...manifest(`[parameters]\ntext = { type = "string" }\n[[commands]]\n${command}\n`), a: ''}
    const {json} = await space.create(tree, ['--allow-commands', ...define(`text=${answer}`)])
    expect(json.error.code).toBe(expected)
    expect(space.tree()).toEqual({})
  })
})

import {expect, test} from 'vitest'
import {KEYS, openTerminal} from './support/terminal.js'
import {HEADER, workspace} from './support/workspace.js'

const EVERY_TYPE = {
  'x402.toml': `${HEADER}[parameters]
slug = { type = "string", pattern = "^[a-z]+$", pattern_hint = "lowercase letters", description = "Slug" }
image = { type = "string", default = "{{ slug }}-image", description = "Image" }
docker = { type = "boolean", default = false, description = "Docker" }
registry = { type = "string", when = "docker", default = "hub", description = "Registry" }
db = { type = "enum", choices = ["sqlite", { value = "pg", label = "PostgreSQL" }], default = "sqlite", description = "Database" }
port = { type = "number", min = 1, max = 65535, description = "Port" }
extras = { type = "multiselect", choices = ["a", "b"], default = ["a"], description = "Extras" }
launch = { type = "date", description = "Launch" }
logo = { type = "file", description = "Logo" }
token = { type = "secret", description = "Token" }
`,
  'out.txt':
    '{{project_name}} {{slug}} {{image}} {{docker}} {{registry}} {{db}} {{port | plus: 1}} {{extras | join: "+"}} {{launch}} {{logo}} {{token}}',
}

const WITH_COMMAND = {
  'x402.toml': `${HEADER}[[commands]]\nrun = ["node", "-e", "fs.writeFileSync('ran', '')"]\n`,
  'a.txt': 'a',
}

test('every type is asked in order, and a wrong answer is refused on the spot', async () => {
  const space = workspace()
  space.write({'logo.png': ''})
  const terminal = openTerminal(space, ['create', space.template(EVERY_TYPE)])
  await terminal.answer('Project name', 'a/b')
  await terminal.answer('without slashes', KEYS.clearLine, 'app')
  await terminal.answer('Slug', 'NO')
  await terminal.answer('It must be lowercase letters', KEYS.clearLine, 'yes')
  await terminal.answer('Image (yes-image)')
  await terminal.answer('Docker', 'y')
  await terminal.answer('Registry')
  await terminal.answer('PostgreSQL', KEYS.down)
  await terminal.answer('Port', '70000')
  await terminal.answer('from 1 to 65535', KEYS.clearLine, '8080')
  await terminal.answer('Extras', KEYS.down, KEYS.space)
  await terminal.answer('Launch', '2027-02-30')
  await terminal.answer('It must be a date', KEYS.clearLine, '2027-02-28')
  await terminal.answer('Logo', 'missing.png')
  await terminal.answer('a file that exists', KEYS.clearLine, 'logo.png')
  await terminal.answer('Token', 'hunter2-secret')
  await terminal.see('cd app')

  expect(await terminal.exit).toBe(0)
  expect(space.read('app/out.txt')).toBe('app yes yes-image true hub pg 8081 a+b 2027-02-28 logo.png hunter2-secret')
  expect(terminal.text()).toContain('✔ Writing the project')
  expect(terminal.raw() + space.read('app/.x402.json')).not.toContain('hunter2')
})

test('text of several lines is typed in place or in the editor', async () => {
  const space = workspace()
  space.write({'editor.cjs': "require('fs').writeFileSync(process.argv[2], 'from the\\neditor')"})
  const template = space.template({
    'cargo-generate.toml':
      '[placeholders]\nabout = { type = "text", prompt = "About" }\nnotes = { type = "editor", prompt = "Notes" }\n',
    'out.txt': '{{about}}|{{notes}}',
  })
  const terminal = openTerminal(space, ['create', template, 'app'], {env: {EDITOR: 'node editor.cjs'}})
  await terminal.answer('About', 'one')
  await terminal.answer('? …', 'two')
  await terminal.see('✔ … two')
  await terminal.answer('? …')
  await terminal.answer('Notes')
  expect(await terminal.exit).toBe(0)
  expect(space.read('app/out.txt')).toBe('one\ntwo|from the\neditor')
})

test('Ctrl+C at a prompt exits with 130, writes nothing and shows no stack', async () => {
  const space = workspace()
  const terminal = openTerminal(space, ['create', space.template(EVERY_TYPE), 'app'])
  await terminal.see('Slug')
  terminal.type(KEYS.ctrlC)
  expect(await terminal.exit).toBe(130)
  expect(terminal.text()).toMatch(/Cancelled\.\n$/)
  expect(space.tree()).toEqual({})
})

test('Ctrl+C while a command runs takes the project back', async () => {
  const space = workspace()
  const run = `["node", "-e", "console.log('RUN' + 'NING'); setInterval(() => {}, 1000)"]`
  const template = space.template({'x402.toml': `${HEADER}[[commands]]\nrun = ${run}\n`, 'a.txt': 'a'})
  const terminal = openTerminal(space, ['create', template, 'app', '--allow-commands'])
  await terminal.see('RUNNING')
  terminal.type(KEYS.ctrlC)
  expect(await terminal.exit).toBe(130)
  expect(space.tree()).toEqual({})
})

test.each([
  ['y', {'a.txt': 'a', ran: ''}],
  ['', {'a.txt': 'a'}],
])('commands are shown, and the answer "%s" decides whether they run', async (answer, tree) => {
  const space = workspace()
  const terminal = openTerminal(space, ['create', space.template(WITH_COMMAND), 'app'])
  await terminal.see('fs.writeFileSync')
  await terminal.answer('Run them?', answer)
  expect(await terminal.exit).toBe(0)
  expect(space.tree('app')).toEqual(tree)
})

test('--yes asks nothing on a terminal, and is no consent', async () => {
  const space = workspace()
  expect(await openTerminal(space, ['create', space.template(WITH_COMMAND), 'app', '--yes']).exit).toBe(6)
  expect(space.tree()).toEqual({})
})

test.each([
  [{}, true],
  [{NO_COLOR: '1'}, false],
])('with %o, colour is %s in prompts, progress and result', async (env, coloured) => {
  const space = workspace()
  const template = space.template({
    'x402.toml': `${HEADER}[parameters]
db = { type = "enum", choices = ["a", "b"], default = "a", description = "Database" }
extras = { type = "multiselect", choices = ["a", "b"], default = ["a"], description = "Extras" }
ok = { type = "boolean", default = true, description = "Fine" }`,
    'a.txt': 'a',
  })
  const terminal = openTerminal(space, ['create', template], {env})
  await terminal.answer('Project name', 'app')
  for (const prompt of ['Database', 'Extras', 'Fine']) await terminal.answer(prompt)
  expect(await terminal.exit).toBe(0)
  // eslint-disable-next-line no-control-regex
  expect(/\u001B\[[39][0-7]m/.test(terminal.raw())).toBe(coloured)
})

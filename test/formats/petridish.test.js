import {expect, test} from 'vitest'
import {KEYS, openTerminal} from '../support/terminal.js'
import {workspace} from '../support/workspace.js'

test('makes the entry folder from every kind of prompt', async () => {
  const space = workspace()
  const {code, json} = await space.create(
    {
      'petridish.toml': `prompts = [
  {name = "slug", type = "string", default = "{{ repo | upper }}", regex = "^[A-Z]+$"},
  {name = "note", type = "string"},
  {name = "port", type = "number", min = 80},
  {name = "size", type = "number", choices = [1, 2.5], default = 9},
  {name = "tags", type = "string", choices = ["a", "b", "c"], multi = true},
  {name = "none", type = "number", choices = [1], multi = true, emptyable = true},
  {name = "flag", type = "bool"},
]
[petridish]
project_var_name = "repo"
exclude_render_paths = ["{{ slug }}.raw"]`,
      'README.md': 'About the template',
      '{{ repo }}/{{ slug }}.txt': '{{ repo }}|{{ note }}|{{ port }}|{{ size }}|{{ tags }}|{{ none }}|{{ flag }}\r\n',
      '{{ repo }}/{{ slug }}.raw': '{{ kept }}',
      '{{ repo }}/{{ note }}/up.txt': 'up',
    },
    ['-d', 'tags=c,a'],
  )
  expect([code, json.warnings]).toEqual([0, []])
  expect(space.tree('app')).toEqual({
    'APP.txt': 'app||80|1|[a, c]|[]|false\r\n',
    'APP.raw': '{{ kept }}',
    'up.txt': 'up',
  })
})

test('validate reports each problem with its place', async () => {
  const space = workspace()
  const template = space.template({
    'petridish.toml': '[[prompts]]\nname = "a"\ntype = "string"\nprompts = "A?"',
    '{{ project_name }}/one': '{{ a }}\n{{ b }}{% if c %}{% endif %}',
    '{{ project_name }}/two': '\n\n{% import "m" as m %}',
  })
  const {code, json} = await space.run(['validate', template, '--json'])
  expect(code).toBe(3)
  expect(json.problems.map((it) => `${it.severity} ${it.code} ${it.file}:${it.line}`).sort()).toEqual([
    'error unknown-variable {{ project_name }}/one:2',
    'error unsupported-syntax {{ project_name }}/two:3',
    'warning unknown-key petridish.toml:4',
    'warning unknown-variable {{ project_name }}/one:2',
  ])
})

test('an entry folder that is spelt without spaces is pointed out', async () => {
  const {code, json} = await workspace().create({'petridish.toml': '', '{{project_name}}/a': ''})
  expect([code, json.error.code]).toEqual([3, 'missing-entry-folder'])
  expect(json.error.fix).toContain('Rename "{{project_name}}"')
})

test('shows the long description as Markdown, without its control codes', async () => {
  const space = workspace()
  const template = space.template({
    'petridish.toml':
      '[petridish]\nproject_prompt = "Called?"\nlong_description = "# Title\\n- **b** a_b_c [d](https://e.test)\\u001B]0;x\\u0007"',
    '{{ project_name }}/a': '{{ project_name }}',
  })
  const terminal = openTerminal(space, ['create', template, '--no-git'])
  await terminal.see('Title\n• b a_b_c d (https://e.test)\n')
  await terminal.see('Called?')
  terminal.type('app', KEYS.enter)
  expect(await terminal.exit).toBe(0)
  expect(terminal.raw()).not.toContain(']0;x')
  expect(space.tree('app')).toEqual({a: 'app'})
})

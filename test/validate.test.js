import {expect, test} from 'vitest'
import {HEADER, isWindows, workspace} from './support/workspace.js'

async function validate(tree) {
  const space = workspace()
  const {code, json} = await space.run(['validate', space.template(tree), '--json'])
  for (const {message, fix} of json.problems) expect([message, fix]).toEqual([expect.any(String), expect.any(String)])
  const found = json.problems.map((it) => `${it.file}:${it.line ?? ''} ${it.severity} ${it.code}`).sort()
  return {code, found, ...json}
}

/** A manifest whose faulty lines end in `# SEVERITY CODE` is its own expectation. */
async function expectMarkedProblems(manifest, files = {a: ''}, others = []) {
  const marked = manifest.split('\n').flatMap((line, index) => {
    const [, expected] = /# ((?:error|warning) \S+)$/.exec(line) ?? []
    return expected ? [`x402.toml:${index + 1} ${expected}`] : []
  })
  const result = await validate({'x402.toml': manifest, ...files})
  expect(result.found).toEqual([...marked, ...others].sort())
  return result
}

test('a sound template is valid, from its own folder too', async () => {
  const space = workspace()
  space.write({
    'x402.toml': `${HEADER}[files]\nexclude = ["target/**/*", ".git/**/*", "*.log", "node_modules/**/*", "notes/**"]\n`,
    'a.txt': '{{ project_name }} {{ author }} {{ version }} {{ date }} {{ timestamp }} ${{ github.ref }}',
    'icon.ico': Buffer.from('\0{{{'),
    'notes/deep/a': '{{{',
  })
  const {code, json} = await space.run(['validate', '--json'])
  expect([code, json.valid, json.problems]).toEqual([0, true, []])
})

test('faults in the manifest and in the files are reported together', async () => {
  const {code, valid, problems} = await expectMarkedProblems(
    `[template] # error missing-key
name = "" # error invalid-value
description = "short" # error invalid-value
version = "v1.0.0" # error invalid-value
repository = "http://example.com/a" # error invalid-value
tags = ["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11"] # error invalid-value
min_rust_version = 1.70 # error invalid-value
langauge = "Rust" # warning unknown-key
`,
    {
      'a.txt': '\n{{ projet_name }}\n{% if dokcer %}{% endif %}',
      'b.txt': '\n\n{% if a %}',
      '{{ nmae }}/a': '',
      '{{ nmae }}/b': '',
    },
    [
      'a.txt:2 error unknown-variable',
      'a.txt:3 warning unknown-variable',
      'b.txt:3 error template-syntax',
      '{{ nmae }}: error unknown-variable',
    ],
  )
  expect([code, valid]).toEqual([3, false])
  expect(problems.find(({file, line}) => file === 'a.txt' && line === 2).fix).toContain('"project_name"')
  expect(problems.find(({code}) => code === 'unknown-key').fix).toContain('"language"')
})

test('each broken parameter is reported once, and its uses are not', async () => {
  await expectMarkedProblems(
    `${HEADER}[parameters]
a = "text" # error invalid-value
b = { default = "x" } # error missing-key
c = { type = "bool" } # error invalid-value
d = { type = "string", default = 123 } # error invalid-value
e = { type = "enum", enum = ["x"], default = "y" } # error invalid-default
f = { type = "enum", default = "y" } # error invalid-value
g = { type = "string", pattern = "(" } # error invalid-pattern
h = { type = "string", pattern = "^x$", default = "y" } # error invalid-default
i = { type = "number", min = 2, max = 1 } # error invalid-range
j = { type = "multiselect", choices = ["x"], default = [], min = 1 } # error invalid-default
k = { type = "boolean", pattern = "(" } # warning unknown-key
blank = { type = "string" } # error reserved-name
"two words" = { type = "string" } # error invalid-name
project_name = { type = "number" } # error invalid-value
[derived]
a = "again" # error duplicate-name
l = 1 # error invalid-value
`,
    {a: [...'abcdefghijkl'].map((name) => `{{ ${name} }}`).join('')},
  )
})

test('a variable that comes too late, is unknown or is never used is pointed out', async () => {
  await expectMarkedProblems(
    `${HEADER}[parameters]
a = { type = "string", default = "{{ c }}" } # error used-too-early
b = { type = "string", when = "slug == 'x'" } # warning used-too-early
c = { type = "string", default = "{{ name }}", when = "a" } # error unknown-variable
d = { type = "string", default = "{{ slug }}", when = "typo" } # warning unknown-variable
e = { type = "boolean" } # warning unused-question
[derived]
early = "{{ slug }}" # error used-too-early
slug = "{{ c | kebab_case }}"
`,
    {a: '{{ b }}{{ d }}'},
  )
})

test('commands, steps and conditions are checked without being run', async () => {
  await expectMarkedProblems(`${HEADER}[[commands]]
run = "npm install && npm test" # error shell-syntax
[[commands]]
run = "npm install {{ project_name }}" # error tag-in-command-line
[[commands]]
run = [
  "sh", "-c",
  "echo {{ project_name }}", # error tag-in-script
]
[[commands]]
run = "echo 'open" # error invalid-value
cwd = "../up" # error cwd-outside-project
[[commands]] # error missing-key
wehn = "x" # error unknown-key
[[commands]]
run = ["node", "missing.js"]
when = "project_name ==" # error template-syntax
[next]
steps = [
  "{{ project_name", # error template-syntax
  { when = "project_name" }, # error missing-key
]
`)
})

test('globs that are unusable or match nothing are named', async () => {
  await expectMarkedProblems(
    `${HEADER}[files]
include = [
  "a*",
  "../up/**", # error invalid-glob
  "/absolute", # error invalid-glob
  "{a,b", # error invalid-glob
  "", # error invalid-value
  "scr/**", # warning glob-matches-nothing
]
exclude = [ # warning build-output-included
  "other",
  "gone.txt", # warning glob-matches-nothing
]
[[files.conditional]] # error missing-key
include = ["Dockerfile"] # warning glob-matches-nothing
`,
    {a: '', 'a.log': '', other: ''},
  )
})

test('sections of the wrong shape are problems and no crash', async () => {
  await expectMarkedProblems(`template = 1 # error invalid-value
parameters = [1] # error invalid-value
derived = "x" # error invalid-value
files = { include = "a" } # error invalid-value
commands = ["npm install"] # error invalid-value
next = { steps = [1] } # error invalid-value
`)
})

test.skipIf(isWindows)('warnings about links and Windows leave a template valid', async () => {
  const {code, valid} = await expectMarkedProblems(
    HEADER,
    {'{{ project_name | upcase }}/a': '', inner: {link: 'x402.toml'}, out: {link: '../work'}},
    ['out: warning link-outside-template', '{{ project_name | upcase }}: warning path-not-portable'],
  )
  expect([code, valid]).toEqual([0, true])
})

test('a template with no files is invalid', async () => {
  expect(await validate({'x402.toml': HEADER})).toMatchObject({code: 3, found: ['x402.toml:1 error no-files']})
})

test('a manifest that does not parse is one problem with its line', async () => {
  const result = await validate({'x402.toml': `${HEADER}tags = [,]\n`, a: ''})
  expect(result).toMatchObject({code: 3, valid: false, found: ['x402.toml:7 error invalid-toml']})
})

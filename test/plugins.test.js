import {expect, test} from 'vitest'
import {placePlugins} from './support/plugins.js'
import {HEADER, workspace} from './support/workspace.js'

const TEMPLATE = {'x402.toml': `${HEADER}[parameters]\nport = { type = "number", default = 1 }`, out: '{{ port }}'}
const plugin = (name, handlers) =>
  `import fs from 'node:fs'\nexport default async () => ({name: '${name}', ${handlers}})`

test('one plugin can replace all six stages', async () => {
  const space = workspace()
  placePlugins(space, {
    all: plugin(
      'all',
      `resolve: ({spec}) => ({kind: 'mine', id: spec}),
       download: ({id}, {temporaryFolder}) => ({path: temporaryFolder(), digest: id}),
       validate: ({path, digest}) => ({
         format: 'mine', root: path, metadata: {name: digest}, questions: [{name: 'n', type: 'number'}]}),
       prompt: ({answers}) => ({...answers, n: '42'}),
       render: ({template, answers}) => ({files: [{path: 'out', contents: template.metadata.name + (answers.n + 1)}]}),
       post: ({path, files}) => fs.writeFileSync(path + '/listing', files.join())`,
    ),
  })
  await space.run(['create', 'thing', 'app', '--no-git'])
  expect(space.tree('app')).toEqual({out: 'thing43', listing: '.x402.json,out'})
  expect(space.tree('../tmp')).toEqual({})
})

test('plugins wrap a stage with context.next, in order of name and before the built-ins', async () => {
  const space = workspace()
  const wrapper = (name) =>
    plugin(
      name,
      `prompt: (input, {next}) => next({...input, answers: {port: 5, ...input.answers}}),
       async render(input, {next}) {
         const {files} = await next(input)
         return {files: files.map((file) => ({...file, contents: '${name}(' + file.contents + ')'}))}
       },
       post: ({path}) => fs.appendFileSync(path + '/order', '${name}' + fs.existsSync(path + '/.git'))`,
    )
  placePlugins(space, {first: wrapper('b'), second: wrapper('a')})
  await space.run(['create', space.template(TEMPLATE), 'app'])
  expect(space.tree('app')).toEqual({out: 'a(b(5))', order: 'afalsebfalse'})
})

test('a post handler that calls next runs the later ones once', async () => {
  const space = workspace()
  placePlugins(space, {
    a: plugin('a', `async post({path}, {next}) { await next(); fs.appendFileSync(path + '/order', 'a') }`),
    b: plugin('b', `post: ({path}) => fs.appendFileSync(path + '/order', 'b')`),
  })
  await space.create(TEMPLATE)
  expect(space.read('app/order')).toBe('ba')
})

test('a format of its own needs only questions: files and Liquid come by default', async () => {
  const space = workspace()
  const model = `{format: 'mine', root: path, metadata: {name: 'M'}, questions: [{name: 'a', type: 'string', default: 'x'}]}`
  placePlugins(space, {mine: plugin('mine', `validate: ({path}) => (${model})`)})
  await space.create({'{{a}}.txt': '{{ project_name | upcase }}'})
  expect(space.tree('app')).toEqual({'x.txt': 'APP'})
})

test.each([
  [`resolve() { throw new Error('boom') }`, 1, {code: 'plugin-failed', stage: 'resolve', plugin: 'bad'}],
  [`resolve: () => 42`, 1, {code: 'plugin-invalid-result', stage: 'resolve', plugin: 'bad'}],
  [`resolve: () => ({kind: 'unheard-of'})`, 4, {code: 'unknown-source-kind', stage: 'download'}],
  [`download: () => new Promise(() => {})`, 1, {code: 'plugin-timeout', stage: 'download', plugin: 'bad'}],
  [`render: () => new Promise(() => setInterval(() => {}, 99))`, 1, {code: 'plugin-timeout', plugin: 'bad'}],
  [`download(_, c) { throw c.error({code: 'mine', message: 'm', fix: 'f'}) }`, 4, {code: 'mine', plugin: 'bad'}],
  [`prompt: ({answers}) => ({...answers, port: 'x'})`, 2, {code: 'invalid-answer', stage: 'prompt'}],
  [`render: () => ({files: [{path: '../escape', contents: ''}]})`, 3, {code: 'unsafe-path', stage: 'render'}],
  [`render: () => ({files: [{path: 'a'}]})`, 1, {code: 'plugin-invalid-result', plugin: 'bad'}],
  [`post() { throw 'late' }`, 1, {code: 'plugin-failed', stage: 'post', plugin: 'bad'}],
  [`resolve: 'no function'`, 1, {code: 'plugin-failed', stage: 'register', plugin: 'x402-plugin-bad'}],
  [`syntax error`, 1, {code: 'plugin-failed', stage: 'register', plugin: 'x402-plugin-bad'}],
])('a plugin with %s is reported, and nothing is written', async (handler, exitCode, error) => {
  const space = workspace()
  if (handler.includes('setInterval')) space.config('[limits]\nplugin_seconds = 3')
  placePlugins(space, {bad: plugin('bad', handler)})
  const {code, json} = await space.create(TEMPLATE)
  expect([code, json.error]).toMatchObject([exitCode, error])
  expect(space.tree()).toEqual({})
})

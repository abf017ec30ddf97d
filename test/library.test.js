import {expect, test} from 'vitest'
import {HEADER, ROOT, workspace} from './support/workspace.js'

test('the library creates, validates and describes, asks through a frontend, and prints nothing', async () => {
  const space = workspace()
  const template = space.template({
    'x402.toml': `${HEADER}[parameters]\nport = { type = "number" }\nhost = { type = "string" }`,
    out: '{{ host }}:{{ port }}',
  })
  space.write({
    'node_modules/x402-scaffold': {link: ROOT},
    'use.mjs': `
      import {create, info, isX402Error, validate} from 'x402-scaffold'
      const template = ${JSON.stringify(template)}
      const frontend = {ask: async (question) => 'asked-' + question.name}
      const {files} = await create({template, name: 'app', answers: {port: 80}, git: false, record: false, frontend})
      const error = await create({template, name: 'other'}).catch((error) => error)
      console.log(JSON.stringify({
        files,
        error: [isX402Error(error), error.code, error.exitCode],
        valid: (await validate({template})).valid,
        name: (await info({template})).name,
      }))`,
  })
  const {json, stderr} = await space.run([], {bin: 'use.mjs'})
  expect([json, stderr]).toEqual([
    {files: ['out'], error: [true, 'missing-answers', 2], valid: true, name: 'Sample'},
    '',
  ])
  expect(space.read('app/out')).toBe('asked-host:80')
})

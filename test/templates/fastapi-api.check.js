import path from 'node:path'
import {expect, test} from 'vitest'
import {generate} from './support/project.js'
import {checkServer} from './support/server-checks.js'

async function lintAndTest(project) {
  await project.run('ruff', 'format', '--check')
  await project.run('ruff', 'check')
  await project.run('python', '-m', 'pytest')
}

const state = checkServer('fastapi-api', {
  // Without bytecode, every start would compile the SDK anew.
  env: {PYTHONDONTWRITEBYTECODE: ''},
  prepare(project) {
    project.env.PATH = path.join(project.folder, '.venv', 'bin') + path.delimiter + process.env.PATH
  },
  instrument(project) {
    const lines = ['print("handled", city, flush=True)', 'if city == "boom": raise RuntimeError(city)', '$&']
    project.edit('app/weather.py', 'return Weather(', lines.join('\n    '))
  },
  start: ['python', '-m', 'app'],
})

test('a payment for /weather/ is not spent on a redirect', async () => {
  const before = await state.server.balances()
  const {json} = await state.server.pay('/weather/')
  expect(JSON.stringify(json)).toContain('404')
  expect(await state.server.balances()).toEqual(before)
})

test.each([
  ['fastapi', {price: '0.000001', docker: true, network: 'eip155:8453', pay_to: `0x${'aB'.repeat(20)}`}],
  ['a-long-name-'.repeat(8) + 'indeed', {price: '999999.999999'}],
])('%s, with other answers, is clean and passes its tests', async (name, answers) => {
  await lintAndTest(await generate('fastapi-api', {name, answers, env: state.project.env}))
})

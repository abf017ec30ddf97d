import fs from 'node:fs'
import path from 'node:path'
import toml from 'toml'
import {expect, test} from 'vitest'
import YAML from 'yaml'
import {ROOT, workspace} from '../support/workspace.js'
import {AWKWARD_DESCRIPTION, AWKWARD_NAME} from './support/project.js'

const TEMPLATES = fs.readdirSync(path.join(ROOT, 'templates'))
const PAYEE = `0x${'aB'.repeat(20)}`

function create(space, template, name, answers = {}) {
  const defines = Object.entries(answers).flatMap(([key, value]) => ['--define', `${key}=${value}`])
  return space.run(['create', template, name, '--json', '--no-git', ...defines])
}

/** The name and description in whichever manifest the project's language has. */
function packageOf(files) {
  if (files['package.json']) return JSON.parse(files['package.json'])
  return files['Cargo.toml'] ? toml.parse(files['Cargo.toml']).package : toml.parse(files['pyproject.toml']).project
}

test.each(TEMPLATES)('%s is valid, and gives a whole project for plain and for awkward answers', async (template) => {
  const space = workspace()
  const [payee] = fs.readFileSync(path.join(ROOT, 'templates', template, 'x402.toml'), 'utf8').match(/\w*pay_to/)
  const [validated, tested, ...created] = await Promise.all([
    space.run(['validate', template, '--json']),
    space.run(['test', template, '--all', '--skip-commands', '--json']),
    create(space, template, '天気'),
    create(space, template, AWKWARD_NAME, {description: AWKWARD_DESCRIPTION, [payee]: PAYEE, network: 'eip155:8453', docker: 'yes'}),
  ])
  expect(validated.json.problems).toEqual([])
  expect(tested.json.cases.filter(({passed}) => !passed)).toEqual([])
  expect(tested.json.cases.length).toBeGreaterThan(3)
  expect(created.map(({json}) => json.warnings)).toEqual([[], []])
  const [plain, awkward] = [space.tree('天気'), space.tree(AWKWARD_NAME)]

  expect(Object.keys(plain).filter((name) => /docker|\.liquid$|x402\.toml|lock/i.test(name))).toEqual([])
  expect(plain['.gitignore']).toMatch(/^\/?\.env$/m)
  expect(plain['.env.example']).toMatch(/^NETWORK=eip155:84532$/m)
  expect(plain['.env.example']).not.toMatch(/^(FACILITATOR_URL|PAY_TO|BUYER_PRIVATE_KEY)=./m)
  expect(plain['README.md']).toMatch(/sandbox:start[^]*testnet[^]*mainnet/i)
  expect(Object.keys(YAML.parse(plain['.github/workflows/ci.yml']).jobs)).not.toEqual([])

  for (const files of [plain, awkward]) {
    const {name, dependencies, devDependencies} = packageOf(files)
    expect(name).toMatch(/^[a-z0-9][a-z0-9_-]*$/)
    for (const pin of Object.values({...dependencies, ...devDependencies})) expect(pin).toMatch(/(^|==)\d+(\.\d+)+$/)
  }
  expect(packageOf(awkward).description).toBe(AWKWARD_DESCRIPTION)
  expect(awkward['.env.example']).toMatch(new RegExp(`PAY_TO=${PAYEE}$`, 'm'))
  expect(awkward['.env.example']).toMatch(/^NETWORK=eip155:8453$/m)
  expect(awkward['.dockerignore']).toMatch(/^\/?\.env$/m)
  expect(awkward.Dockerfile).toMatch(/^USER /m)
})

test.each([
  {price: '$0.00', pay_to: '0x1234'},
  {price: '$0.0000001', pay_to: `0x${'0'.repeat(40)}`},
])('%j is refused', async (answers) => {
  const space = workspace()
  const {code, json} = await create(space, 'hono-api', 'my-api', answers)
  expect([code, json.error.problems.length]).toEqual([2, 2])
  expect(space.tree()).toEqual({})
})

import path from 'node:path'
import {expect, test} from 'vitest'
import YAML from 'yaml'
import {ROOT, workspace} from '../support/workspace.js'

const PAYEE = `0x${'aB'.repeat(20)}`

function create(space, name, answers = {}) {
  const defines = Object.entries(answers).flatMap(([key, value]) => ['--define', `${key}=${value}`])
  return space.run(['create', 'hono-api', name, '--json', '--no-git', ...defines])
}

test('the template validates without a problem', async () => {
  const {json} = await workspace().run(['validate', path.join(ROOT, 'templates/hono-api'), '--json'])
  expect(json).toMatchObject({valid: true, problems: []})
})

test('with no answers it makes a testnet project that has no payee and no facilitator', async () => {
  const space = workspace()
  const {json} = await create(space, 'my-api')
  expect(json).toMatchObject({warnings: [], nextSteps: expect.arrayContaining(['npm install'])})

  const files = space.tree('my-api')
  expect(Object.keys(files).filter((name) => /docker|\.liquid$|x402\.toml|lock/i.test(name))).toEqual([])
  expect(files['.gitignore']).toMatch(/^\.env$/m)
  expect(files['.env.example']).toMatch(/^FACILITATOR_URL=$[^]*^PAY_TO=$[^]*^NETWORK=eip155:84532$/m)
  expect(files['src/config.ts']).toContain('FACILITATOR_URL: "",\n  PAY_TO: "",\n  NETWORK: "eip155:84532",')
  expect(files['src/app.ts']).toContain('PRICE = "$0.001"')
  expect(files['README.md']).not.toMatch(/docker/i)
  expect(YAML.parse(files['.github/workflows/ci.yml']).concurrency.group).toBe('ci-${{ github.ref }}')

  const {name, scripts, dependencies, devDependencies} = JSON.parse(files['package.json'])
  expect(name).toBe('my-api')
  for (const version of Object.values({...dependencies, ...devDependencies})) expect(version).toMatch(/^\d+\.\d+\.\d+$/)
  for (const file of Object.values(scripts).join(' ').match(/\S+\.ts/g)) expect(files).toHaveProperty([file])
})

test('answers reach the source, the settings and the Dockerfile, and awkward text stays text', async () => {
  const space = workspace()
  const description = 'Zoë\'s "météo" \\ `API` ${x} {{ price }}'
  const answers = {description, price: '2.5', pay_to: PAYEE, network: 'eip155:8453', docker: 'yes'}
  const {json} = await create(space, "Zoë's Café API", answers)
  expect(json).toMatchObject({nextSteps: expect.arrayContaining(['docker build -t zoe-s-cafe-api .'])})

  const files = space.tree("Zoë's Café API")
  expect(JSON.parse(files['package.json'])).toMatchObject({name: 'zoe-s-cafe-api', description})
  expect(files['src/app.ts']).toContain('PRICE = "$2.5"')
  expect(files['src/config.ts']).toContain(`PAY_TO: "${PAYEE}",\n  NETWORK: "eip155:8453",`)
  expect(files['.env.example']).toContain(`PAY_TO=${PAYEE}\n`)
  expect(files.Dockerfile).toContain('USER node')
  expect(files['.dockerignore']).toMatch(/^\.env$/m)
})

test('a name with no Latin letter still gives a valid package name', async () => {
  const space = workspace()
  await create(space, '天気')
  expect(JSON.parse(space.read('天気', 'package.json')).name).toBe('api')
})

test.each([
  ['price', '$0.00'],
  ['price', '$0.0000001'],
  ['pay_to', '0x1234'],
  ['pay_to', `0x${'0'.repeat(40)}`],
])('%s=%s is refused', async (name, value) => {
  const space = workspace()
  const {code, json} = await create(space, 'my-api', {[name]: value})
  expect(code).toBe(2)
  expect(json.error.message).toContain(name)
  expect(space.tree()).toEqual({})
})

import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {dollars, parseFunds} from '../src/sandbox/network.ts'
import {eventually, startSandbox} from './support/sandbox.js'
import {serve} from './support/server.js'
import {KEYS, openTerminal} from './support/terminal.js'
import {isWindows, ROOT, workspace} from './support/workspace.js'

/** A grandchild, as under `npm start`, that holds a connection to `witness` for as long as it lives. */
async function family(onSignal = 'process.exit()') {
  const witness = await serve((_, response) => response.on('close', () => (witness.isGone = true)))
  const script = `
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => { console.log('got ' + name); ${onSignal} })
    require('http').get('${witness.url}').on('error', () => process.exit())`
  return {
    command: ['sh', '-c', 'node -e "$0"; true', script],
    started: () => eventually(() => expect(witness.requests).toHaveLength(1)),
    gone: () => eventually(() => expect(witness.isGone).toBe(true)),
  }
}

test('the command gets its words as typed and the four values, and its exit code is ours', async () => {
  const script = `
    const {FACILITATOR_URL, PAY_TO, NETWORK, BUYER_PRIVATE_KEY} = process.env
    console.log(JSON.stringify([FACILITATOR_URL, PAY_TO, NETWORK, BUYER_PRIVATE_KEY, ...process.argv.slice(1)]))
    process.exit(7)`
  const words = ['$HOME; a b', '--help', '--', '']
  const {code, json, stderr} = await startSandbox(workspace(), ['--json', '--', 'node', '-e', script, ...words]).outcome
  expect(code).toBe(7)
  expect(JSON.parse(stderr)).toEqual([json.facilitatorUrl, json.payTo, json.network, json.buyerPrivateKey, ...words])
})

test('sandbox:start explains a busy port, a missing command and bad usage', async () => {
  const space = workspace()
  const busy = await serve(() => {})
  for (const [args, exit, code] of [
    [['--port', String(busy.port)], 5, 'port-in-use'],
    [['--port', '0', '--funds', '1e3'], 2, 'invalid-funds'],
    [['--port', '0', 'npm', 'start'], 2, 'invalid-usage'],
    // Windows tells of a missing command only after the document is out.
    ...(isWindows ? [] : [[['--port', '0', '--', 'no-such-program'], 2, 'command-not-found']]),
  ]) {
    const result = await space.run(['sandbox:start', '--json', ...args])
    expect([result.code, result.json.error.code]).toEqual([exit, code])
  }
})

describe.skipIf(isWindows)('no process is left behind', () => {
  test('after Ctrl+C in a terminal', async () => {
    const {command, started, gone} = await family()
    const terminal = openTerminal(workspace(), ['sandbox:start', '--port', '0', '--', ...command])
    await started()
    terminal.type(KEYS.ctrlC)
    await terminal.see('got SIGINT')
    expect(await terminal.exit).toBe(130)
    await gone()
  })

  test('after SIGHUP, even if the server ignores it', async () => {
    const {command, started, gone} = await family('')
    const sandbox = startSandbox(workspace(), ['--', ...command])
    await started()
    expect(await sandbox.stop('SIGHUP')).toMatchObject({code: 129, stdout: 'got SIGHUP\n'})
    await gone()
  })

  test('after SIGKILL, and the state that it leaves is ignored', async () => {
    const space = workspace()
    const {command, started, gone} = await family()
    const sandbox = startSandbox(space, ['--', ...command])
    await started()
    await sandbox.stop('SIGKILL')
    await gone()
    const {code, json} = await space.run(['sandbox:pay', (await serve(() => {})).url, '--wait', '0', '--json'])
    expect([code, json.error.code]).toEqual([4, 'no-sandbox'])
    expect(fs.readdirSync(path.join(space.env.X402_DATA_DIR, 'sandboxes'))).toEqual([])
  })
})

test('amounts are exact both ways', () => {
  for (const [text, units] of [
    ['$0.00', 0n],
    ['$0.000001', 1n],
    ['$0.001', 1000n],
    ['$2.50', 2_500_000n],
    ['$999999999999999.999999', 10n ** 21n - 1n],
  ]) {
    expect([dollars(units), parseFunds(text)]).toEqual([text, units])
  }
})

test("the token's bytecode is what its source compiles to", () => {
  // Optimising the compiler itself would take longer than its one run.
  const args = ['--liftoff-only', path.join(ROOT, 'scripts/build-token.js'), '--check']
  expect(spawnSync(process.execPath, args, {encoding: 'utf8'})).toMatchObject({status: 0, stderr: ''})
})

test('other commands load none of the sandbox, which ships with its licences and names no public service', async () => {
  const space = workspace()
  space.write({
    'spy.cjs': `process.on('exit', () => require('fs').writeFileSync('loaded', Object.keys(require.cache).join('\\n')))`,
  })
  const loadsSandbox = async (...args) => {
    await space.run(args, {env: {NODE_OPTIONS: '--require ./spy.cjs'}})
    const files = space.read('loaded').split('\n')
    const code = files.filter((file) => file.endsWith('.cjs')).map((file) => fs.readFileSync(file, 'utf8'))
    expect(code.join()).not.toMatch(/x402\.org\/facilitator|sepolia\.base\.org/)
    return code.some((text) => /eip155|ethereumjs|secp256k1/i.test(text))
  }
  expect(await loadsSandbox('list', '--offline')).toBe(false)
  expect(await loadsSandbox('sandbox:start', '--port', '0', '--', 'git', '--version')).toBe(true)
  const notices = fs.readFileSync(path.join(ROOT, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8')
  for (const name of [/^@ethereumjs\/vm \S+ \(MPL-2\.0\)/m, /^@x402\/evm /m, /^viem /m]) expect(notices).toMatch(name)
})

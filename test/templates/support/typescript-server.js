import {expect, test} from 'vitest'
import {borrowModules, generate} from './project.js'
import {serveInSandbox} from './sandbox.js'
import {checkServer} from './server-checks.js'

const START = ['node', '--import', 'tsx', 'src/index.ts']
const ESCAPED_NAME = '1 Zoë&#39;s &#34;café&#34;'

async function runOwnChecks(project) {
  for (const script of ['typecheck', 'lint', 'test']) await project.run('npm', 'run', script)
}

async function browse({url}) {
  const response = await fetch(`${url}/weather`, {headers: {accept: 'text/html', 'user-agent': 'Mozilla/5.0'}})
  expect([response.status, response.headers.get('content-type')]).toEqual([402, expect.stringContaining('text/html')])
  return response.text()
}

/** The shared server checks, and those of the page that a browser gets, for a template on Node. */
export function checkTypeScriptServer(template) {
  const state = checkServer(template, {
    answers: {paywall: true, docker: true},
    start: ['npm', 'start'],
    instrument: (project) =>
      project.edit('src/weather.ts', '  return {', '  console.log("handled", city);\n  if (city === "boom") throw new Error(city);\n$&'),
  })

  test('a browser gets the wallet page, with the price, the network and the name as text', async () => {
    const page = await browse(state.server)
    const expected = [
      `<title>${ESCAPED_NAME}: payment required</title>`,
      `<b>${ESCAPED_NAME}</b><p>Paid on Base Sepolia (testnet)</p>`,
      'amount: 0.0123,',
      `"payTo":"${state.server.payTo}"`,
      'Connect wallet',
    ]
    // The page is over 2 MB, too much to print on a failure.
    expect(expected.filter((text) => !page.includes(text))).toEqual([])
  })

  test('with the opposite answers it is clean too, and a browser gets a plain page', async ({onTestFinished}) => {
    const answers = {price: '999999.999999', network: 'eip155:8453', pay_to: `0x${'aB'.repeat(20)}`}
    const project = await generate(template, {name: `<b>$& \${a} ${'long '.repeat(20)}name`, answers})
    borrowModules(project, state.project.folder)
    await runOwnChecks(project)

    const page = await browse(await serveInSandbox(project, START, {defer: onTestFinished}))
    expect(page).toContain('<h1>&#60;b&#62;$&#38; ${a} long ')
    expect(page).toContain('costs $999999.999999 in USDC. Paid on Base Sepolia (testnet).')
    expect(page).not.toContain('<script')
  })
}

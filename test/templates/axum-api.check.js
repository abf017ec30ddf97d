import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {startPostgres} from './support/postgres.js'
import {CACHE, generate} from './support/project.js'
import {checkServer, PRICE} from './support/server-checks.js'

/** One target folder for every project, so that the variants share the crates that they have in common. */
const env = {CARGO_TARGET_DIR: path.join(CACHE, 'cargo'), CARGO_PROFILE_DEV_DEBUG: '0', CARGO_INCREMENTAL: '0'}

/** Node 20 has no SQLite, and the checks need Python anyway. */
const SQLITE_ROWS = `
import json, sqlite3, sys
database = sqlite3.connect("payments.db")
database.row_factory = sqlite3.Row
print(json.dumps([dict(row) for row in database.execute(sys.argv[1])]))`

/** Each readies a project's database, and gives a function that queries it. */
const DATABASES = {
  sqlite(project) {
    // Empty counts as unset: the default is what gets tested, whatever the caller's environment holds.
    project.env.DATABASE_URL = ''
    return async (sql) => JSON.parse(await project.run('python3', '-c', SQLITE_ROWS, sql))
  },
  async postgres(project, defer) {
    const {url, rows} = await startPostgres(defer)
    project.env.DATABASE_URL = url
    return rows
  },
}

async function lint(project) {
  await project.run('cargo', 'fmt', '--check')
  await project.run('cargo', 'clippy', '--all-targets', '--', '-D', 'warnings')
}

describe.each(Object.keys(DATABASES))('on %s', (database) => {
  let rows
  const state = checkServer('axum-api', {
    answers: {database},
    env,
    start: ['cargo', 'run', '--quiet'],
    async prepare(project, defer) {
      rows = await DATABASES[database](project, defer)
      if (database === 'postgres') await project.run('cargo', 'test')
    },
    async instrument(project) {
      project.edit('src/weather.rs', '    Json(Weather {', 'println!("handled {city}"); assert_ne!(city, "boom");\n$&')
      await project.run('cargo', 'build')
    },
  })

  test('the database holds each payment that settled, and no other as settled', async () => {
    const {server} = state
    const {receipt} = (await server.pay('/weather')).json
    const settled = await rows('SELECT * FROM payments WHERE settled_at IS NOT NULL')
    expect(settled.filter((row) => row.transaction_hash === receipt.transaction)).toMatchObject([
      {network: server.network, payer: server.buyer.toLowerCase(), amount: Number(PRICE)},
    ])
    expect(BigInt(settled.length) * PRICE).toBe((await server.balances()).payee)
  })

  test('it answers on IPv4, whatever localhost means', async () => {
    expect((await fetch(`${state.server.url.replace('localhost', '127.0.0.1')}/health`)).status).toBe(200)
  })

  test('the other answers, with a keyword for a name, are clean too', async () => {
    const answers = {database, docker: true, network: 'eip155:8453', pay_to: `0x${'aB'.repeat(20)}`, price: '999999.999999'}
    const project = await generate('axum-api', {name: 'fn', answers, env})
    expect(fs.existsSync(path.join(project.folder, 'compose.yaml'))).toBe(database === 'postgres')
    await lint(project)
  })
})

import {execFileSync} from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {freePort} from './sandbox.js'

/** Debian keeps the server's programs off the PATH, in a folder for each version. */
const DEBIAN = '/usr/lib/postgresql'

function findPrograms() {
  const versions = fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN).sort((a, b) => b - a) : []
  const folders = [...versions.map((version) => path.join(DEBIAN, version, 'bin')), ...process.env.PATH.split(path.delimiter)]
  const found = folders.find((folder) => ['initdb', 'initdb.exe'].some((name) => fs.existsSync(path.join(folder, name))))
  if (!found) throw new Error('This check needs PostgreSQL: install it, or put the output of `pg_config --bindir` on the PATH.')
  return found
}

/** PostgreSQL refuses to run as root. */
function serverAccount() {
  if (process.getuid?.() !== 0) return {}
  const id = (flag) => Number(execFileSync('id', [flag, 'postgres'], {encoding: 'utf8'}))
  return {uid: id('-u'), gid: id('-g')}
}

/** Starts a throwaway cluster on loopback, which `defer` stops and removes. Resolves to its `url` and `rows(sql)`. */
export async function startPostgres(defer) {
  const programs = findPrograms()
  const account = serverAccount()
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'x402-postgres-'))
  defer(() => fs.rmSync(folder, {recursive: true, force: true}))
  if (account.uid) fs.chownSync(folder, account.uid, account.gid)
  const run = (program, ...args) =>
    execFileSync(path.join(programs, program), args, {...account, cwd: folder, encoding: 'utf8', stdio: 'pipe'})

  const port = await freePort()
  run('initdb', '--pgdata=data', '--username=postgres', '--auth=trust', '--encoding=UTF8', '--no-locale', '--no-sync')
  const settings = [`port = ${port}`, "listen_addresses = '127.0.0.1'", "unix_socket_directories = ''", 'fsync = off']
  fs.appendFileSync(path.join(folder, 'data', 'postgresql.conf'), `${settings.join('\n')}\n`)
  run('pg_ctl', 'start', '--pgdata=data', '--log=server.log', '--wait')
  defer(() => run('pg_ctl', 'stop', '--pgdata=data', '--mode=immediate', '--wait'))

  const url = `postgres://postgres@127.0.0.1:${port}/postgres`
  const asJson = (sql) => `SELECT coalesce(json_agg(found), '[]') FROM (${sql}) found`
  return {url, rows: (sql) => JSON.parse(run('psql', '--no-psqlrc', '-At', '--command', asJson(sql), url))}
}

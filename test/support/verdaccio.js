import {createHash} from 'node:crypto'
import {once} from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import * as tar from 'tar'
import {runServer} from 'verdaccio'

export const USER = {name: 'tester', password: 'a long password'}

/** A folder's files as npm's tarballs hold them. */
export function tarballOf(folder) {
  const names = fs.readdirSync(folder).filter((name) => name !== 'node_modules')
  return tar.create({cwd: folder, prefix: 'package', gzip: true, portable: true}, names).concat()
}

export const hashOf = (algorithm, bytes, encoding) => createHash(algorithm).update(bytes).digest(encoding)

/** A real Verdaccio on loopback, with no uplink, that shows nothing without a login. It keeps its files in `folder`. */
export async function startVerdaccio(folder) {
  fs.mkdirSync(folder, {recursive: true})
  const server = await runServer({
    self_path: path.join(folder, 'config.yaml'),
    configPath: path.join(folder, 'config.yaml'),
    storage: path.join(folder, 'storage'),
    auth: {htpasswd: {file: path.join(folder, 'htpasswd'), algorithm: 'bcrypt', rounds: 4}},
    uplinks: {},
    packages: {'**': {access: '$authenticated', publish: '$authenticated'}},
    web: {enable: false},
    log: {type: 'stdout', level: 'fatal'},
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}/`

  async function put(address, body, headers) {
    const response = await fetch(url + address, {
      method: 'PUT',
      headers: {'content-type': 'application/json', ...headers},
      body: JSON.stringify(body),
    })
    if (!response.ok) throw new Error(`PUT ${address}: ${response.status} ${await response.text()}`)
    return response.json()
  }
  const {token} = await put(`-/user/org.couchdb.user:${USER.name}`, USER)

  return {
    url,
    token,
    /** What an .npmrc key for this registry starts with. */
    key: url.replace('http:', ''),
    /** Sends what `npm publish` would for the package in `source`, which takes a second less. */
    async publish(source, {tag = 'latest', tarball} = {}) {
      const manifest = JSON.parse(fs.readFileSync(path.join(source, 'package.json'), 'utf8'))
      const {name, version} = manifest
      const bytes = tarball ?? (await tarballOf(source))
      const file = `${name}-${version}.tgz`
      const dist = {
        tarball: `${url}${name}/-/${file}`,
        shasum: hashOf('sha1', bytes, 'hex'),
        integrity: `sha512-${hashOf('sha512', bytes, 'base64')}`,
      }
      const packument = {
        name,
        'dist-tags': {[tag]: version},
        versions: {[version]: {...manifest, dist}},
        _attachments: {[file]: {data: bytes.toString('base64'), length: bytes.length}},
      }
      await put(name.replace('/', '%2f'), packument, {authorization: `Bearer ${token}`})
    },
    close() {
      server.closeAllConnections()
      return new Promise((resolve) => server.close(resolve))
    },
  }
}

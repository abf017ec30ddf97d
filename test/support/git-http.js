import {spawn} from 'node:child_process'
import {serve} from './server.js'

/** The `user:password` of a request's Basic login. */
export const loginOf = (request) => atob(request.headers.authorization?.match(/^Basic (.*)/)?.[1] ?? '')

export const askForLogin = (response) => response.writeHead(401, {'www-authenticate': 'Basic realm="git"'}).end()

/** Answers one request of git's smart HTTP protocol with the real `git http-backend`, for the repository `folder`. */
export function answerGit(space, folder, request, response) {
  const {pathname, search} = new URL(request.url, 'http://localhost')
  const backend = spawn('git', ['http-backend'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    env: {
      ...space.env,
      GIT_PROJECT_ROOT: folder,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: request.headers['git-protocol'] ?? '',
      PATH_INFO: pathname.match(/\/(info\/refs|git-upload-pack)$/)?.[0] ?? '/',
      QUERY_STRING: search.slice(1),
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers['content-type'] ?? '',
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'] ?? '',
    },
  })
  request.pipe(backend.stdin.on('error', () => {}))
  const chunks = []
  backend.stdout.on('data', (chunk) => chunks.push(chunk))
  backend.on('close', () => {
    const reply = Buffer.concat(chunks)
    const end = reply.indexOf('\r\n\r\n')
    const lines = reply.subarray(0, end).toString().split('\r\n')
    const {Status = '200', ...headers} = Object.fromEntries(lines.map((line) => line.split(': ')))
    response.writeHead(parseInt(Status), headers).end(reply.subarray(end + 4))
  })
}

/** Serves each repository of `folders` at `/NAME`, to anyone or only to `login`. */
export function serveGit(space, folders, login) {
  return serve((request, response) => {
    const folder = folders[request.url.split('/')[1]]
    if (login && loginOf(request) !== login) askForLogin(response)
    else if (folder) answerGit(space, folder, request, response)
    else response.writeHead(404).end()
  })
}

/** Commits a repository of `tree`. `submodules` is `{path: [url, commit]}`. */
export function commitRepository(space, tree, submodules = {}) {
  const folder = space.template(tree)
  space.git(folder, 'init', '-q')
  for (const [name, [url]] of Object.entries(submodules)) {
    space.git(folder, 'config', '--file=.gitmodules', `submodule.${name}.path`, name)
    space.git(folder, 'config', '--file=.gitmodules', `submodule.${name}.url`, url)
  }
  space.git(folder, 'add', '-A')
  for (const [name, [, commit]] of Object.entries(submodules)) {
    space.git(folder, 'update-index', '--add', '--cacheinfo', `160000,${commit},${name}`)
  }
  space.git(folder, 'commit', '-q', '-m', 'First')
  return {folder, commit: space.git(folder, 'rev-parse', 'HEAD')}
}

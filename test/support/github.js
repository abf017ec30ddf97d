import {execFileSync} from 'node:child_process'
import {createHash} from 'node:crypto'
import {answerGit, askForLogin, commitRepository, loginOf} from './git-http.js'
import {serve} from './server.js'

const SEARCH_CAP = 1000

function sendJson(response, status, body, headers = {}) {
  response.writeHead(status, {'content-type': 'application/json; charset=utf-8', ...headers})
  response.end(JSON.stringify(body))
}

const notFound = (response) => sendJson(response, 404, {message: 'Not Found'})

function sendRateLimit(response, {status = 403, seconds = 1800}, resource) {
  const reset = Math.ceil(Date.now() / 1000) + seconds
  const primary = {'x-ratelimit-remaining': 0, 'x-ratelimit-reset': reset, 'x-ratelimit-resource': resource}
  sendJson(response, status, {message: 'API rate limit exceeded'}, status === 429 ? {'retry-after': seconds} : primary)
}

function itemOf({fullName, description = null, stars = 0, language = null, topics}) {
  const [login, name] = fullName.split('/')
  return {name, full_name: fullName, owner: {login}, description, stargazers_count: stars, language, topics}
}

function sendSearch(github, visible, url, request, response) {
  const query = url.searchParams
  const size = Math.min(Number(query.get('per_page') ?? 30), 100)
  const page = Number(query.get('page') ?? 1)
  if ((page - 1) * size >= SEARCH_CAP) return sendJson(response, 422, {message: 'Only 1000 results are available'})
  const found = visible.filter(({topics}) => topics.some((topic) => query.get('q') === `topic:${topic}`)).map(itemOf)
  if (query.get('sort') === 'stars') found.sort((a, b) => b.stargazers_count - a.stargazers_count)
  const items = found.slice((page - 1) * size, page * size)
  const body = {total_count: found.length, incomplete_results: github.incomplete, items}
  const etag = `W/"${createHash('sha1').update(JSON.stringify(body)).digest('hex')}"`
  if (request.headers['if-none-match'] === etag) return response.writeHead(304, {etag}).end()
  query.set('page', page + 1)
  sendJson(response, 200, body, {etag, ...(page * size < found.length && {link: `<${url}>; rel="next"`})})
}

/**
 * A GitHub on loopback for one test: its REST API, its website's archives and git over HTTP, all at `url`, with
 * archives redirected to a second origin, `codeload`.
 *
 *     const github = await serveGithub(space)          // sets X402_GITHUB_API_URL in space.env
 *     github.list('acme/api', {stars: 5, description: 'An API', language: 'Go'})   // only found by the search
 *     const {folder, commit} = github.add('acme/web', {'x402.toml': HEADER})       // a real repository too
 *
 * Both take `description`, `stars`, `language`, `topics` (by default x402-template) and `isPrivate`; `add` also takes
 * `submodules`. Commit in `folder` to change the repository. `requests`, `codeload.requests` and `close()` are as in
 * server.js. These can be set at any time:
 *
 * - `token`: the one that is accepted, under one of `schemes`, and as git's password.
 * - `limit`: `{status: 403 | 429, seconds}` uses up the API's quota.
 * - `incomplete`: the search reports a timeout.
 * - `intercept(request, response)`: returns true if it has taken the request, to answer it badly or never.
 */
export async function serveGithub(space) {
  const repositories = new Map()
  const links = []

  function commitOf({folder}, ref) {
    try {
      return space.git(folder, 'rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`)
    } catch {
      return undefined
    }
  }

  const codeload = await serve((request, response) => {
    const link = links[Number(request.url.slice(1))]
    if (!link) return notFound(response)
    const prefix = `${link.fullName.replace('/', '-')}-${link.commit.slice(0, 7)}/`
    const args = ['archive', '--format=zip', `--prefix=${prefix}`, link.commit]
    response.writeHead(200, {'content-type': 'application/zip'})
    response.end(execFileSync('git', args, {cwd: link.folder, env: space.env, maxBuffer: Infinity}))
  })

  function redirectToArchive(repository, ref, response) {
    const commit = repository?.folder && commitOf(repository, ref)
    if (!commit) return notFound(response)
    response.writeHead(302, {location: `${codeload.url}/${links.push({...repository, commit}) - 1}`}).end()
  }

  function answerRepository(repository, endpoint, ref, request, response) {
    if (endpoint === undefined) return sendJson(response, 200, itemOf(repository))
    if (endpoint === 'zipball') return redirectToArchive(repository, ref || 'HEAD', response)
    if (!repository.folder) return sendJson(response, 409, {message: 'Git Repository is empty.'})
    if (endpoint === 'commits') {
      const sha = commitOf(repository, ref)
      if (!sha) return sendJson(response, 422, {message: `No commit found for SHA: ${ref}`})
      if (request.headers.accept !== 'application/vnd.github.sha') return sendJson(response, 200, {sha})
      return response.writeHead(200, {etag: `"${sha}"`}).end(sha)
    }
    const refs = endpoint === 'tags' ? 'refs/tags' : 'refs/heads'
    const names = space.git(repository.folder, 'for-each-ref', '--format=%(refname:short)', refs).match(/.+/g) ?? []
    sendJson(
      response,
      200,
      names.map((name) => ({name})),
    )
  }

  function answerApi(url, request, response) {
    const {authorization, 'user-agent': agent} = request.headers
    if (!agent) return response.writeHead(403).end('Requests need a User-Agent header.')
    if (authorization && !github.schemes.some((scheme) => authorization === `${scheme} ${github.token}`))
      return sendJson(response, 401, {message: 'Bad credentials'})
    const isSearch = url.pathname === '/search/repositories'
    if (github.limit) return sendRateLimit(response, github.limit, isSearch ? 'search' : 'core')
    const visible = [...repositories.values()].filter(({isPrivate}) => authorization || !isPrivate)
    if (isSearch) return sendSearch(github, visible, url, request, response)
    const route = /^\/repos\/([^/]+\/[^/]+)(?:\/(commits|zipball|branches|tags)\/?(.*))?$/
    const [, name = '', endpoint, ref = ''] = route.exec(url.pathname) ?? []
    const repository = repositories.get(name.toLowerCase())
    if (!visible.includes(repository)) return notFound(response)
    answerRepository(repository, endpoint, decodeURIComponent(ref), request, response)
  }

  function answerWebsite(url, request, response) {
    const [, name = '', rest = ''] = /^\/([^/]+\/[^/]+?)(?:\.git)?\/(.*)/.exec(url.pathname) ?? []
    const repository = repositories.get(name.toLowerCase())
    const isPublic = repository && !repository.isPrivate
    const ref = /^archive\/(.+)\.zip$/.exec(rest)?.[1]
    if (ref) return redirectToArchive(isPublic ? repository : undefined, decodeURIComponent(ref), response)
    // To git, a repository that is missing looks like one that is private.
    if (!isPublic && !loginOf(request).endsWith(`:${github.token}`)) return askForLogin(response)
    return repository?.folder ? answerGit(space, repository.folder, request, response) : notFound(response)
  }

  const server = await serve((request, response) => {
    if (github.intercept?.(request, response)) return
    const url = new URL(request.url, server.url)
    ;(/^\/(repos|search)\//.test(url.pathname) ? answerApi : answerWebsite)(url, request, response)
  })
  space.env.X402_GITHUB_API_URL = server.url

  const github = {
    ...server,
    codeload,
    token: 'ghp_s3cretForTests',
    schemes: ['Bearer', 'token'],
    incomplete: false,
    list(fullName, facts = {}) {
      const repository = {fullName, topics: ['x402-template'], ...facts}
      repositories.set(fullName.toLowerCase(), repository)
      return repository
    },
    add: (fullName, tree, {submodules, ...facts} = {}) =>
      github.list(fullName, {...facts, ...commitRepository(space, tree, submodules)}),
  }
  return github
}

import {execFileSync} from 'node:child_process'
import {serve} from './server.js'

const PROJECTS = /^\/api\/v4\/projects(?:\/([^/]+)(?:\/repository\/(?:commits\/([^/]+)|(archive\.zip)))?)?$/

function commitOf(space, folder, ref) {
  try {
    return space.git(folder, 'rev-parse', '--verify', '--end-of-options', `${ref}^{commit}`)
  } catch {
    return undefined
  }
}

/**
 * GitLab's API v4 on loopback, over real repositories. `projects` maps a whole path to `{folder, isPrivate, ...facts}`.
 * `prefix` is the path that the instance lives under. Set `archiveStatus` on the result to have archives refused,
 * `paging` to 'header' to leave out `Link`, and `externalUrl` to have `Link` name another address.
 */
export async function serveGitLab(space, projects, {prefix = '', token} = {}) {
  const describe = (path) => {
    const {folder, description = null, topics = [], star_count = 0} = projects[path]
    // An empty project names the branch that it will have.
    const default_branch = folder ? space.git(folder, 'symbolic-ref', '--short', 'HEAD') : 'main'
    return {path: path.split('/').at(-1), path_with_namespace: path, default_branch, description, topics, star_count}
  }

  function page(visible, query) {
    const topics = query.get('topic')?.split(',') ?? []
    const all = visible.filter((path) => topics.every((topic) => projects[path].topics?.includes(topic)))
    const [size, number] = [Math.min(Number(query.get('per_page') ?? 20), 100), Number(query.get('page') ?? 1)]
    const hasMore = number * size < all.length
    const headers = {'x-next-page': hasMore ? String(number + 1) : ''}
    query.set('page', number + 1)
    if (hasMore && gitlab.paging !== 'header')
      headers.link = `<${gitlab.externalUrl ?? gitlab.base}/api/v4/projects?${query}>; rel="next"`
    return [200, all.slice((number - 1) * size, number * size).map(describe), headers]
  }

  function answer({url, headers: {authorization, 'sec-fetch-mode': fetchMode}}) {
    const {pathname, searchParams: query} = new URL(url, gitlab.url)
    const route = pathname.startsWith(prefix) && PROJECTS.exec(pathname.slice(prefix.length))
    if (!route) return [404, {error: '404 Not Found'}]
    if (authorization && authorization !== `Bearer ${token}`) return [401, {message: '401 Unauthorized'}]
    const visible = Object.keys(projects).filter((path) => authorization || !projects[path].isPrivate)
    const [path, ref, archive] = route.slice(1).map((part) => part && decodeURIComponent(part))
    if (!path) return page(visible, query)
    if (!visible.includes(path)) return [404, {message: '404 Project Not Found'}]
    if (!ref && !archive) return [200, describe(path)]

    const {folder} = projects[path]
    const id = folder && commitOf(space, folder, ref ?? query.get('sha') ?? 'HEAD')
    if (!id) return [404, {message: '404 Commit Not Found'}]
    if (ref) return [200, {id, short_id: id.slice(0, 8)}]
    // GitLab's guard against hotlinking, which Node's own fetch trips.
    if (['cors', 'no-cors', 'websocket'].includes(fetchMode)) return [406, {message: '406 Not Acceptable'}]
    if (gitlab.archiveStatus)
      return [gitlab.archiveStatus, {}, gitlab.archiveStatus === 429 ? {'retry-after': '3600'} : {}]
    const top = `--prefix=${path.split('/').at(-1)}-${id}-${id}/`
    const zip = execFileSync('git', ['archive', '--format=zip', top, id], {cwd: folder, env: space.env})
    return [200, zip, {'content-type': 'application/zip'}]
  }

  const gitlab = await serve((request, response) => {
    const [status, body, headers] = answer(request)
    response.writeHead(status, {'content-type': 'application/json', ...headers})
    response.end(Buffer.isBuffer(body) ? body : JSON.stringify(body))
  })
  return Object.assign(gitlab, {base: gitlab.url + prefix})
}

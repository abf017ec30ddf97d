/** @import {ArchiveSource, ResolveInput} from 'x402-scaffold' */
/** @import {Address} from './address.js' */
/** @import {Instance, Lent} from './instance.js' */
import {readShorthand, readUrl} from './address.js'
import {ask, notGitLab, offerGit, tokenAdvice} from './failures.js'
import {findInstance, projectApi, requireInstance, specOf} from './instance.js'

/** @typedef {{project: string, folder: string[], defaultBranch?: string}} Found */

const COMMIT = /^([\da-f]{40}|[\da-f]{64})$/i

/** @param {string[]} parts */
const projectPath = (parts) => parts.join('/').replace(/\.git$/, '')

/**
 * Groups nest, so only the server knows where the project's path ends and a folder's begins.
 * @param {Address} address
 * @param {Instance} instance
 * @param {Lent} context
 * @returns {Promise<Found>}
 */
async function findProject({path, tree}, instance, context) {
  for (let length = path.length; length >= (tree ? path.length : 2); length--) {
    const project = projectPath(path.slice(0, length))
    const response = await ask(projectApi(instance, project), instance, context)
    if (response.status === 404) continue
    const facts = /** @type {{path_with_namespace?: unknown, default_branch?: string | null} | null} */ (
      response.json()
    )
    if (typeof facts?.path_with_namespace !== 'string') throw notGitLab(instance, context)
    return {project, folder: path.slice(length), defaultBranch: facts.default_branch ?? undefined}
  }
  const project = projectPath(path)
  throw context.error({
    code: 'template-not-found',
    message: `GitLab at ${instance.base} has no project ${project}, or hides it (status 404).`,
    fix: `Check the path. If it is private, ${tokenAdvice(instance)}, or ${offerGit(instance, project)}.`,
  })
}

/**
 * @param {string} project
 * @param {string} ref
 * @param {Instance} instance
 * @param {Lent} context
 * @returns {Promise<string | undefined>}
 */
async function findCommit(project, ref, instance, context) {
  if (COMMIT.test(ref)) return ref.toLowerCase()
  // No ref is made of dots, and in a URL they would name another endpoint.
  if (/^\.+$/.test(ref)) return undefined
  const url = `${projectApi(instance, project)}/repository/commits/${encodeURIComponent(ref)}?stats=false`
  const response = await ask(url, instance, context)
  if (response.status === 404) return undefined
  const id = /** @type {{id?: unknown} | null} */ (response.json())?.id
  if (typeof id !== 'string' || !COMMIT.test(id)) throw notGitLab(instance, context)
  return id
}

/**
 * A ref may hold slashes, so a page's address does not say where it ends and the folder begins.
 * @param {Found} found
 * @param {string[] | undefined} tree
 * @param {string | undefined} wanted It beats the page's own ref.
 * @param {Instance} instance
 * @param {Lent} context
 * @returns {Promise<{ref?: string, commit: string, folder: string[]}>}
 */
async function findRevision({project, folder, defaultBranch}, tree, wanted, instance, context) {
  const readings = tree?.map((_, at) => ({ref: tree.slice(0, at + 1).join('/'), folder: tree.slice(at + 1)}))
  for (const reading of readings ?? [{ref: wanted, folder}]) {
    const name = reading.ref ?? defaultBranch
    const commit = name && (await findCommit(project, name, instance, context))
    if (!commit) continue
    if (!tree || !wanted) return {...reading, commit}
    return findRevision({project, folder: reading.folder}, undefined, wanted, instance, context)
  }
  const missing = tree?.join('/') ?? wanted
  throw context.error({
    code: 'ref-not-found',
    message: missing
      ? `${project} has no branch, tag or commit ${JSON.stringify(missing)}.`
      : `${project} has no commits that you may read.`,
    fix: missing
      ? `Check the name, or leave it out to use ${defaultBranch ?? 'the default branch'}.`
      : `Push the template first, or ${tokenAdvice(instance)}.`,
  })
}

/**
 * @param {ResolveInput} input
 * @param {Lent} context
 * @returns {Promise<(ArchiveSource & {gitlabProject: string}) | undefined>}
 */
export async function resolveProject(input, context) {
  const isShorthand = /^gl:/i.test(input.spec)
  const instance = isShorthand ? requireInstance(context) : findInstance()
  const address = instance && (isShorthand ? readShorthand(input.spec) : readUrl(input.spec, instance))
  if (!instance || !address) {
    if (!isShorthand) return undefined
    throw context.error({
      code: 'invalid-url',
      message: `${JSON.stringify(input.spec.replace(/\/\/.*@/s, '//'))} does not name a GitLab project.`,
      fix: 'Write gl:group/project, with any subgroups, then /folder and #ref if you need them.',
    })
  }

  const wanted = input.ref || address.ref
  // With nothing left to look up, a cached copy needs no request at all.
  const isPinned = address.path.length === 2 && COMMIT.test(wanted ?? '')
  const found = isPinned
    ? {project: projectPath(address.path), folder: []}
    : await findProject(address, instance, context)
  const {ref, commit, folder} = await findRevision(found, address.tree, wanted, instance, context)
  return {
    kind: 'archive',
    url: `${projectApi(instance, found.project)}/repository/archive.zip?sha=${commit}`,
    headers: instance.headers,
    commit,
    ref,
    spec: specOf(instance, found.project),
    subfolder: [...folder, input.subfolder].filter(Boolean).join('/'),
    gitlabProject: found.project,
  }
}

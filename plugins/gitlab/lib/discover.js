/** @import {Context, DiscoverInput, HttpResponse, TemplateEntry} from 'x402-scaffold' */
/** @import {Instance, Lent} from './instance.js' */
import {ask, notGitLab} from './failures.js'
import {requireInstance, specOf} from './instance.js'

/**
 * @typedef {object} Project
 * @property {string} path
 * @property {string} path_with_namespace
 * @property {string | null} [description]
 * @property {number} [star_count]
 * @property {string[]} [topics]
 */

/**
 * @param {Project} project
 * @param {string} topic
 * @param {Instance} instance
 * @returns {TemplateEntry}
 */
function entryOf({path, path_with_namespace: wholePath, description, star_count: stars, topics}, topic, instance) {
  return {
    name: path,
    spec: specOf(instance, wholePath),
    description: description ?? undefined,
    author: wholePath.slice(0, wholePath.lastIndexOf('/')),
    stars,
    tags: topics?.filter((it) => it.toLowerCase() !== topic.toLowerCase()),
  }
}

/**
 * Takes only the query from `Link`: behind a proxy it may name another host, which must not get the token.
 * @param {URL} url
 * @param {HttpResponse} response
 * @returns {URL | undefined}
 */
function pageAfter(url, {next, headers}) {
  const following = new URL(url)
  if (next) following.search = new URL(next).search
  else if (headers['x-next-page']) following.searchParams.set('page', headers['x-next-page'])
  else return undefined
  return following
}

/**
 * @param {string} topic
 * @param {Instance} instance
 * @param {Lent} context
 */
async function fetchTemplates(topic, instance, context) {
  /** @type {TemplateEntry[]} */
  const templates = []
  const seen = new Set()
  const query = new URLSearchParams({topic, archived: 'false', simple: 'true', order_by: 'id', per_page: '100'})
  /** @type {URL | undefined} */
  let url = new URL(`${instance.base}/api/v4/projects?${query}`)
  while (url && !seen.has(url.href)) {
    seen.add(url.href)
    const response = await ask(url.href, instance, context)
    const projects = response.status === 404 ? undefined : response.json()
    if (!Array.isArray(projects) || !projects.every((it) => it?.path && typeof it.path_with_namespace === 'string'))
      throw notGitLab(instance, context)
    templates.push(...projects.map((project) => entryOf(project, topic, instance)))
    url = projects.length > 0 ? pageAfter(url, response) : undefined
  }
  return {templates}
}

/**
 * @param {DiscoverInput} input
 * @param {Context<'discover'>} context
 */
export async function discoverProjects({topic}, context) {
  const instance = requireInstance(context)
  // A token shows more projects, so its list is kept apart.
  const id = JSON.stringify(['gitlab', instance.base, topic, 'authorization' in instance.headers])
  const listing = await context.cache.listing({label: 'GitLab', id}, () => fetchTemplates(topic, instance, context))
  return listing.templates
}

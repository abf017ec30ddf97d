import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {parse} from 'ini'
import picomatch from 'picomatch'

/** @typedef {Record<string, string | undefined>} Settings */

/**
 * `${NAME}` stays as it is when unset, `${NAME?}` becomes empty, and a backslash escapes either.
 * @param {string} text
 * @param {NodeJS.ProcessEnv} env
 */
function expand(text, env) {
  return text.replace(/(\\*)(\$\{([^${}?]+)(\??)\})/g, (_all, slashes, reference, name, optional) => {
    const value = slashes.length % 2 === 1 ? reference : (env[name] ?? (optional ? '' : reference))
    return '\\'.repeat(Math.floor(slashes.length / 2)) + value
  })
}

/**
 * Like npm, takes a file that cannot be read for an empty one.
 * @param {string} file
 */
function textOf(file) {
  try {
    return fs.readFileSync(file, 'utf8').trimStart()
  } catch {
    return ''
  }
}

/**
 * @param {string} file
 * @param {NodeJS.ProcessEnv} env
 * @returns {Settings}
 */
function fromFile(file, env) {
  return Object.fromEntries(
    Object.entries(parse(textOf(file))).flatMap(([key, value]) =>
      typeof value === 'string' ? [[expand(key, env), expand(value.trim(), env)]] : [],
    ),
  )
}

/**
 * @param {NodeJS.ProcessEnv} env
 * @returns {Settings}
 */
function fromEnvironment(env) {
  return Object.fromEntries(
    Object.entries(env).flatMap(([variable, value]) => {
      const name = /^npm_config_(.+)/i.exec(variable)?.[1]
      if (!name || !value) return []
      return [[name.startsWith('//') ? name : name.toLowerCase().replace(/\B_/g, '-'), expand(value.trim(), env)]]
    }),
  )
}

/**
 * @param {string} folder
 * @returns {string[]} It and all above it, nearest first.
 */
function upwardsFrom(folder) {
  const parent = path.dirname(folder)
  return parent === folder ? [folder] : [folder, ...upwardsFrom(parent)]
}

/**
 * @param {string} root
 * @param {string} folder
 */
function hasWorkspace(root, folder) {
  try {
    const {workspaces} = JSON.parse(textOf(path.join(root, 'package.json')))
    /** @type {string[]} */
    const globs = (workspaces.packages ?? workspaces).map((/** @type {string} */ glob) => glob.replace(/\/+$/, ''))
    const ignore = globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1))
    const included = globs.filter((glob) => !glob.startsWith('!'))
    return picomatch(included, {ignore})(path.relative(root, folder).replaceAll(path.sep, '/'))
  } catch {
    return false
  }
}

/**
 * The nearest package around `cwd` or, if that is a workspace, its root.
 * @param {string} cwd
 */
function projectFolder(cwd) {
  const nearest = upwardsFrom(cwd).find((folder) =>
    ['package.json', 'node_modules'].some((name) => fs.existsSync(path.join(folder, name))),
  )
  if (!nearest) return cwd
  return upwardsFrom(path.dirname(nearest)).find((root) => hasWorkspace(root, nearest)) ?? nearest
}

/**
 * A project's .npmrc can send any variable to any host, as that host's token. So where the project also chose the
 * package, the file gets no variables, and cannot name other files that would.
 * @param {string} file
 * @returns {Settings}
 */
function fromStrangersFile(file) {
  return Object.fromEntries(
    Object.entries(fromFile(file, {})).filter(
      ([key, value]) => !['userconfig', 'globalconfig', 'prefix'].includes(key) && !value?.includes('${'),
    ),
  )
}

/**
 * npm's settings: the environment beats the project's .npmrc, which beats the user's, which beats the global one.
 * @param {string} cwd
 * @param {NodeJS.ProcessEnv} env
 * @param {boolean} [isRecorded] The project's record names the package, not the user.
 * @returns {Settings}
 */
export function readSettings(cwd, env, isRecorded = false) {
  const home = env.HOME || os.homedir()
  const located = (/** @type {string} */ file) =>
    path.resolve(
      cwd,
      file.replace(/^~(?=[/\\])/, () => home),
    )
  const projectFile = path.join(projectFolder(cwd), '.npmrc')
  const near = {...(isRecorded ? fromStrangersFile(projectFile) : fromFile(projectFile, env)), ...fromEnvironment(env)}
  const own = {...fromFile(located(near.userconfig ?? '~/.npmrc'), env), ...near}
  const nodePrefix = path.resolve(process.execPath, process.platform === 'win32' ? '..' : '../..')
  const globalFile = own.globalconfig ?? path.join(located(own.prefix ?? env.PREFIX ?? nodePrefix), 'etc', 'npmrc')
  return {...fromFile(located(globalFile), env), ...own}
}

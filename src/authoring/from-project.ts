import fs from 'node:fs'
import path from 'node:path'
import ignore from 'ignore'
import type {Limits} from '../system/limits.js'
import {isFolder, isInside, statOf} from '../system/paths.js'
import {runProjectGit} from '../system/project-git.js'
import {textOf} from '../system/text.js'
import type {TemplateFile} from '../template/model.js'
import type {PlannedFile} from '../template/plan.js'
import {describeEntry, walkTemplate} from '../template/walk.js'
import {Templatizer} from './name-styles.js'

export interface Converted {
  files: PlannedFile[]
  /** The lines of `[derived]`. */
  derived: string[]
  /** Text too large to render. */
  copyOnly: string[]
  hasName: boolean
}

const NEVER_SOURCE = ['node_modules/', '/target/', '.venv/', '__pycache__/', '.DS_Store']

/** Names that would act on the template itself, or that rendering would shorten, if they had no `.liquid` ending. */
const NEEDS_ENDING = /^x402\.toml$|^\.github\/workflows\/|(^|\/)\.git(ignore|attributes)$|[^/]\.liquid$/

/** What git would commit; outside a repository, what the top .gitignore lets through. */
async function listProject(root: string, limits: Limits): Promise<TemplateFile[]> {
  const query = ['ls-files', '-z', '--cached', '--others', '--exclude-standard']
  const listed = await runProjectGit(query, {cwd: root}).catch(() => undefined)
  const names = new Set(listed?.exitCode === 0 ? listed.stdout.split('\0').filter(Boolean) : [])
  if (names.size > 0) {
    const real = fs.realpathSync.native(root)
    // The index may still list files of a folder that has since become a link.
    const isPresent = (file: string): boolean =>
      isFolder(path.dirname(file)) &&
      isInside(real, fs.realpathSync.native(path.dirname(file))) &&
      fs.lstatSync(file, {throwIfNoEntry: false}) !== undefined
    return [...names].flatMap((name) => (isPresent(path.join(root, name)) && describeEntry(root, name)) || [])
  }
  const ignoreFile = path.join(root, '.gitignore')
  const rules = ignore()
    .add(NEVER_SOURCE)
    .add(statOf(ignoreFile)?.isFile() ? fs.readFileSync(ignoreFile, 'utf8') : '')
  return walkTemplate(root, limits, (relative, isFolder) => rules.ignores(isFolder ? `${relative}/` : relative))
}

/** The files of a template that gives the project in `root` back when it is created as `name`. */
export async function convertProject(root: string, name: string, limits: Limits): Promise<Converted> {
  const templatizer = new Templatizer(name)
  const convertPath = (text: string): string =>
    text
      .split('/')
      .map((part) => templatizer.convert(part))
      .join('/')
  const copyOnly: string[] = []
  const files = (await listProject(root, limits))
    .filter((file) => file.path !== '.x402.json')
    .map(({path: from, source, link, mode, directory}): PlannedFile => {
      const to = convertPath(from) + (!directory && NEEDS_ENDING.test(from) ? '.liquid' : '')
      if (source === undefined) return {path: to, directory, link: link && convertPath(link)}
      const isLarge = fs.statSync(source).size > limits.rendered_file_bytes / 2
      const text = isLarge ? undefined : textOf(fs.readFileSync(source))
      if (isLarge) copyOnly.push(to)
      return text === undefined ? {path: to, mode, source} : {path: to, mode, contents: templatizer.convert(text)}
    })
  const derived = [...templatizer.used].flatMap(({definition}) => definition ?? []).sort()
  return {files, derived, copyOnly, hasName: templatizer.used.size > 0}
}

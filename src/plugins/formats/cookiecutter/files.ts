import fs from 'node:fs'
import path from 'node:path'
import type {CookiecutterJinja} from '../../../engines/jinja/cookiecutter.js'
import {templateError} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {resolveInside, statOf} from '../../../system/paths.js'
import {MATCH_MILLISECONDS} from '../../../system/pattern.js'
import {sortedBy} from '../../../system/sorting.js'
import {Stopwatch} from '../../../system/spending.js'
import type {TemplateFile, Variables} from '../../../template/model.js'
import {readingTemplate, walkTemplate} from '../../../template/walk.js'
import {hasBinaryEnding} from './contents.js'
import {compileFnmatch} from './fnmatch.js'
import {MANIFEST, type Manifest} from './manifest.js'

export interface Place {
  root: string
  /** The whole download. A link may lead anywhere within it. */
  boundary: string
}

export interface SourceFile extends TemplateFile {
  /** The rest of `path` below a folder that is copied whole. Its names are not rendered. */
  literalTail: string
}

/** The folder that becomes the project, such as `{{cookiecutter.project_slug}}`. */
export function findTopFolder(root: string, {jinjaSettings}: Manifest): string {
  const {variable_start_string: start = '{{', variable_end_string: end = '}}'} = jinjaSettings as Record<string, string>
  const fits = (entry: fs.Dirent): boolean =>
    entry.isDirectory() && ['cookiecutter', start, end].every((part) => entry.name.includes(part))
  const entries = readingTemplate('.', () => fs.readdirSync(root, {withFileTypes: true}))
  const [top] = entries.flatMap((entry) => (fits(entry) ? entry.name : [])).sort()
  if (top !== undefined) return top
  throw templateError({
    code: 'missing-project-folder',
    message: `No folder beside ${MANIFEST} has a variable in its name, so there is nothing to make a project from.`,
    fix: `Put the project's files in a folder named like ${start}cookiecutter.project_name${end}.`,
    file: MANIFEST,
  })
}

/** Cookiecutter reads through a link to a file, so the project gets the file itself. Other links stay links. */
function throughLink(file: TemplateFile, {root, boundary}: Place): TemplateFile {
  const link = path.join(root, file.origin)
  const stats = file.link === undefined ? undefined : statOf(link)
  if (!stats?.isFile()) return file
  const source = resolveInside(boundary, path.relative(boundary, link))
  return {path: file.path, origin: file.origin, source, mode: stats.mode & 0o777}
}

/** A folder's files come before its folders. It shows where one file changes `cookiecutter` for those after it. */
const walkingOrder = ({path: file}: TemplateFile): string =>
  `/${file}`.replace(/\/(?=[^/]*$)/, '\0').replaceAll('/', '\u0001')

/** The length of the shortest start of `file` that a pattern names. */
function copiedPart(file: string, patterns: ((path: string) => boolean)[], limits: Limits): number | undefined {
  const stopwatch = new Stopwatch(limits, MATCH_MILLISECONDS)
  const ends = [...`${file}/`.matchAll(/\//g)].map(({index}) => index)
  return ends.find((end) =>
    patterns.some((matches) => {
      stopwatch.check('Matching _copy_without_render', {file: MANIFEST})
      return matches(file.slice(0, end))
    }),
  )
}

export function listFiles(place: Place, top: string, manifest: Manifest, limits: Limits): SourceFile[] {
  const patterns = manifest.copyOnly.map(compileFnmatch)
  const files = walkTemplate(path.join(place.root, top), limits).map((entry): SourceFile => {
    const file = throughLink({...entry, origin: `${top}/${entry.origin}`}, place)
    const copiedFrom = patterns.length > 0 ? copiedPart(file.path, patterns, limits) : undefined
    const verbatim = copiedFrom !== undefined || hasBinaryEnding(file.path)
    return {...file, verbatim, literalTail: copiedFrom === undefined ? '' : file.path.slice(copiedFrom)}
  })
  return sortedBy(files, walkingOrder)
}

/** The part of the path that is a template. */
export const renderedPart = (file: SourceFile): string => file.path.slice(0, file.path.length - file.literalTail.length)

/** Renders each path as a whole, since a tag may open in a folder's name and close in a file's. */
export function placeFiles(
  files: SourceFile[],
  engine: CookiecutterJinja,
  variables: Variables,
  warn: (message: string) => void,
): TemplateFile[] {
  const placed = new Map<string, TemplateFile>()
  const render = (text: string, origin: string): string =>
    /^[\w./ -]*$/.test(text) && !text.includes('cookiecutter') ? text : engine.render(text, variables, origin)
  for (const file of files) {
    const destination = render(renderedPart(file), file.origin) + file.literalTail
    const names = destination.split('/')
    if (names.at(-1) === '' || (names[0] === '' && file.path.includes('/'))) {
      // A file whose name renders empty is left out, but its folder is still made.
      const folder = names.slice(0, -1).join('/')
      if (names[0] !== '' && !placed.has(folder))
        placed.set(folder, {path: folder, origin: file.origin, directory: true})
      continue
    }
    const rival = placed.get(destination)
    if (rival && !rival.directory) warn(`${file.origin} replaces ${rival.origin}: both are written to ${destination}.`)
    placed.set(destination, {...file, path: destination, link: file.link && render(file.link, file.origin)})
  }
  return [...placed.values()]
}

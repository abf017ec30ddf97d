import path from 'node:path'
import Joi from 'joi'
import {type Document, type KeyPath, readDocument} from '../../../system/documents/document.js'
import {checkSchema} from '../../../system/documents/schema.js'
import {type Location, type Problem, templateError} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {resolveInside} from '../../../system/paths.js'
import {problemsOf} from '../../../template/inspect.js'
import {findCiService} from '../../extras/ci-services.js'
import {findLicence} from '../../extras/licence.js'

interface FileSettings {
  name: string
  template?: string
  content?: string
}

export interface Settings {
  language: string
  git?: boolean
  author?: string
  license?: string
  ci?: string | {name: string; template?: string}
  root?: string
  base_command?: string
  files?: FileSettings[]
  directories?: {name: string; file?: FileSettings; files?: FileSettings[]}[]
}

/** A file or folder of the project. `name` is its whole path, with its variables still in it. */
export interface Entry extends FileSettings {
  isFolder?: boolean
  /** Where one of its keys stands. */
  locate(key: keyof FileSettings): Location
}

export interface Manifest {
  settings: Settings
  entries: Entry[]
  problems: Problem[]
}

const NAME = Joi.string().required().description('Give it a name, as in name = "README.md".')
const FILE = Joi.object({name: NAME, template: Joi.string(), content: Joi.string().allow('')})
const FILES = Joi.array().items(FILE)
const SCHEMA = Joi.object({
  language: Joi.string().required().description('Name the language, as in language = "python".'),
  git: Joi.boolean(),
  author: Joi.string(),
  license: Joi.string(),
  ci: Joi.alternatives(Joi.string(), Joi.object({name: NAME, template: Joi.string()})),
  root: Joi.string(),
  base_command: Joi.string(),
  files: FILES,
  directories: Joi.array().items(Joi.object({name: NAME, file: FILE, files: FILES})),
})

const IGNORED_KEYS = {
  root: 'A template cannot choose where it is written; use --output-dir.',
  base_command: 'liftoff never runs it either; remove it.',
}

export function ciNameOf({ci}: Settings): string | undefined {
  return typeof ci === 'string' ? ci : ci?.name
}

function listEntries({directories = [], files = []}: Settings, document: Document): Entry[] {
  const entry = (settings: FileSettings, at: KeyPath, folder?: string): Entry => ({
    name: folder === undefined ? settings.name : `${folder}/${settings.name}`,
    template: settings.template,
    content: settings.content,
    locate: (key) => ({file: document.file, line: document.lineOf([...at, key])}),
  })
  return [
    ...directories.flatMap(({name, file, files: inner = []}, index) => [
      {...entry({name}, ['directories', index]), isFolder: true},
      ...inner.map((it, at) => entry(it, ['directories', index, 'files', at], name)),
      ...(file ? [entry(file, ['directories', index, 'file'], name)] : []),
    ]),
    ...files.map((it, index) => entry(it, ['files', index])),
  ]
}

/** The CI file, where the template brings its own. */
function ciEntry({ci}: Settings, document: Document): Entry[] {
  if (typeof ci !== 'object' || ci.template === undefined) return []
  const locate: Entry['locate'] = (key) => ({file: document.file, line: document.lineOf(['ci', key])})
  return [{name: findCiService(ci.name).path, template: ci.template, locate}]
}

function checkOptions(settings: Settings, document: Document): Problem[] {
  const at = (key: string): Location => ({file: document.file, line: document.lineOf([key])})
  const check = (key: string, value: string | undefined, find: (name: string) => unknown): Problem[] =>
    problemsOf(() => {
      if (value !== undefined) find(value)
      return []
    }).map((problem) => ({...problem, ...at(key)}))
  return [
    ...check('license', settings.license, findLicence),
    ...check('ci', ciNameOf(settings), findCiService),
    ...Object.entries(IGNORED_KEYS)
      .filter(([key]) => key in settings)
      .map(([key, fix]): Problem => ({
        severity: 'warning',
        code: 'ignored-key',
        message: `${key} is ignored.`,
        fix,
        ...at(key),
      })),
  ]
}

/** `keepsCi` is false where `--ci` takes the place of the template's choice. */
export async function readManifest(root: string, file: string, limits: Limits, keepsCi: boolean): Promise<Manifest> {
  const found = resolveInside(root, file) ?? path.join(root, file)
  const document = await readDocument(found, {file, syntax: 'sane', limits, makeError: templateError})
  const isSound = (problems: Problem[]): boolean => problems.every(({severity}) => severity !== 'error')
  const shapeProblems = checkSchema(SCHEMA, document.data, document, {unknownKeys: 'warning'})
  if (!isSound(shapeProblems)) return {settings: {language: ''}, entries: [], problems: shapeProblems}
  const settings = document.data as Settings
  const problems = [...shapeProblems, ...checkOptions(settings, document)]
  const entries = [
    ...listEntries(settings, document),
    ...(keepsCi && isSound(problems) ? ciEntry(settings, document) : []),
  ]
  return {settings, entries, problems}
}

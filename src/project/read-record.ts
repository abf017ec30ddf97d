import fs from 'node:fs'
import path from 'node:path'
import Joi from 'joi'
import {isTable, parseDocument} from '../system/documents/document.js'
import {checkSchema} from '../system/documents/schema.js'
import {type ErrorFactory, messageOf, throwOnErrors, usageError} from '../system/errors.js'
import {DEFAULT_LIMITS} from '../system/limits.js'
import {statOf} from '../system/paths.js'
import {confinePath} from '../template/guard.js'
import {FORMAT_VERSION, type ProjectRecord, RECORD_FILE} from './record.js'

const damaged: ErrorFactory = (facts) =>
  usageError({
    ...facts,
    code: 'record-damaged',
    problems: undefined,
    fix: `${facts.fix || 'Mend it.'} Or get it back from version control: git checkout -- ${RECORD_FILE}`,
  })

function recordSchema(): Joi.Schema {
  const text = Joi.string()
  // These reach paths, URLs and git's arguments, none of which can hold such characters.
  const line = text.pattern(/^[^\p{Cc}\p{Cs}]*$/u).message('holds a control character')
  return Joi.object({
    formatVersion: Joi.valid(FORMAT_VERSION).required(),
    template: Joi.object({
      source: line.required(),
      format: text.required(),
      name: text.allow(''),
      version: text,
      ref: line,
      floating: Joi.boolean(),
      subfolder: line,
      commit: line,
      digest: text,
    }).required(),
    name: text.allow('').required(),
    answers: Joi.object().required(),
    options: Joi.object({
      ...Object.fromEntries(['author', 'license', 'ci', 'gitignore'].map((name) => [name, text.allow('')])),
      crateType: Joi.valid('lib', 'bin'),
      init: Joi.boolean(),
      git: Joi.boolean(),
    })
      .pattern(text, [text.allow(''), Joi.boolean()])
      .required(),
    gitIdentity: Joi.object({name: text, email: text}),
    clock: text.isoDate().required(),
    files: Joi.object().pattern(text, text).required(),
  })
}

/** The record of the project in `folder`. It may have been edited by anyone, so its paths are checked like a template's. */
export async function readRecord(folder: string): Promise<ProjectRecord> {
  const file = path.join(folder, RECORD_FILE)
  if (!statOf(file)?.isFile()) {
    throw usageError({
      code: 'record-missing',
      message: `There is no ${RECORD_FILE} in ${folder}, so x402 cannot tell which template it came from.`,
      fix: "Give the project's top folder. One that was made with --no-record, or by another tool, cannot be updated.",
    })
  }
  // An error would quote a line of whatever file the link leads to.
  if (fs.lstatSync(file).isSymbolicLink())
    throw damaged({code: '', fix: '', message: `${RECORD_FILE} is a link, not a file.`})
  const options = {file: RECORD_FILE, syntax: 'json', limits: DEFAULT_LIMITS, makeError: damaged} as const
  const document = await parseDocument(fs.readFileSync(file), options)
  const version = isTable(document.data) ? document.data.formatVersion : undefined
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw usageError({
      code: 'record-newer',
      message: `${RECORD_FILE} is in format ${version}, from a newer x402 than this one, which reads format ${FORMAT_VERSION}.`,
      fix: 'Upgrade x402.',
      file: RECORD_FILE,
    })
  }
  throwOnErrors(checkSchema(recordSchema(), document.data, document, {unknownKeys: 'warning'}), damaged)
  const record = document.data as ProjectRecord
  for (const name of Object.keys(record.files)) {
    try {
      if (confinePath(name) !== name || name === RECORD_FILE)
        throw new Error(`${JSON.stringify(name)} is no path that x402 writes.`)
    } catch (error) {
      throw damaged({
        code: '',
        fix: '',
        message: messageOf(error),
        file: RECORD_FILE,
        line: document.lineOf(['files', name]),
      })
    }
  }
  return record
}

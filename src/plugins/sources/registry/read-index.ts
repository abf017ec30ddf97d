import type {Schema} from 'joi'
import type {Limits} from '../../../system/limits.js'
import {type Document, isTable, parseDocument} from '../../../system/documents/document.js'
import {checkSchema} from '../../../system/documents/schema.js'
import {type ErrorFactory, isX402Error, type Problem, sourceError, toProblem} from '../../../system/errors.js'
import {shownUrl} from '../../../system/http/address.js'
import type {HttpResponse} from '../../../system/http/types.js'
import {archiveAddress, gitAddress} from './addresses.js'
import {entrySchema, INDEX_VERSION, type IndexEntry, indexSchema} from './schema.js'

/** Something wrong in an index that leaves the rest of it usable. */
export interface Flaw {
  /** The name of the entry at fault. */
  name?: string
  text: string
}

export interface Index {
  /** The sound entries, with absolute addresses. */
  entries: IndexEntry[]
  flaws: Flaw[]
}

// The line at fault is left out: a server's reply may repeat the token.
const indexError: ErrorFactory = (facts) =>
  sourceError({...facts, code: 'registry-index-invalid', sourceLine: undefined})

/** A misspelt key comes first, since it explains the missing one. */
function summarise(problems: Problem[]): string {
  const isTypo = ({code}: Problem): number => Number(code === 'unknown-key')
  return problems
    .toSorted((a, b) => isTypo(b) - isTypo(a))
    .map(({line, message, fix}) => `Line ${line}: ${message} ${fix}`)
    .join(' ')
}

function checkTop(document: Document): Flaw[] {
  const {data, file} = document
  const problems = checkSchema(indexSchema(), data, document, {unknownKeys: 'warning'})
  if (isTable(data) && typeof data.version === 'number' && data.version > INDEX_VERSION) {
    throw sourceError({
      code: 'registry-version-unsupported',
      message: `${file} is an index of version ${data.version}, and this x402 reads version ${INDEX_VERSION}.`,
      fix: 'Upgrade x402.',
    })
  }
  const error = problems.find(({severity}) => severity === 'error')
  if (error) throw indexError({...error, message: `${file} is not a registry index.`, fix: summarise(problems)})
  return problems.map((problem) => ({text: `${file}: ${summarise([problem])}`}))
}

function withCheckedAddress(written: IndexEntry, base: URL): IndexEntry {
  const {name, description, author, language, tags, url, checksum, git, ref, subfolder} = written
  const entry = {name, description, author, language, tags, subfolder}
  return git === undefined
    ? {...entry, url: archiveAddress(url ?? '', base), checksum: checksum?.toLowerCase()}
    : {...entry, git: gitAddress(git, base), ref}
}

function readEntries(document: Document, schema: Schema, base: URL): Index {
  const entries = new Map<string, IndexEntry>()
  const flaws: Flaw[] = []
  for (const [position, written] of (document.data as {templates: unknown[]}).templates.entries()) {
    const at = ['templates', position]
    const problems = checkSchema(schema, written, document, {at, unknownKeys: 'warning'})
    const name = isTable(written) && typeof written.name === 'string' ? written.name : undefined
    const isSound = (): boolean => problems.every(({severity}) => severity !== 'error')
    try {
      if (name !== undefined && entries.has(name))
        throw indexError({code: 'duplicate-name', message: 'An earlier entry has its name.', fix: 'Rename one.'})
      if (name !== undefined && isSound()) entries.set(name, withCheckedAddress(written as IndexEntry, base))
    } catch (error) {
      if (!isX402Error(error)) throw error
      problems.push({...toProblem(error), line: document.lineOf(at)})
    }
    if (problems.length === 0) continue
    const subject = `${name === undefined ? 'An entry' : `The entry ${JSON.stringify(name)}`} in ${document.file}`
    flaws.push({
      name,
      text: `${subject} ${isSound() ? 'has a key that is ignored' : 'is left out'}. ${summarise(problems)}`,
    })
  }
  return {entries: [...entries.values()], flaws}
}

export async function readIndex(response: HttpResponse, limits: Limits): Promise<Index> {
  // Relative addresses start from where the index really is, as in a web page.
  const base = new URL(shownUrl(new URL(response.url)))
  // Throws the client's own explanation of a login page.
  if (response.text.trimStart().startsWith('<')) response.json()
  const options = {file: base.href, syntax: 'json', limits, makeError: indexError} as const
  const document = await parseDocument(Buffer.from(response.bytes), options)
  const topFlaws = checkTop(document)
  const {entries, flaws} = readEntries(document, entrySchema(), base)
  return {entries, flaws: [...topFlaws, ...flaws]}
}

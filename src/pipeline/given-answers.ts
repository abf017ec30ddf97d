import path from 'node:path'
import {isTable, readDocument, type Syntax} from '../system/documents/document.js'
import {respellKeys} from '../system/documents/spelling.js'
import {type Location, usageError} from '../system/errors.js'
import type {Limits} from '../system/limits.js'
import {spelledAlike} from '../system/nearest.js'
import {expandHome} from '../system/paths.js'
import type {StandingAnswers, Template} from '../template/model.js'

export interface GivenAnswer {
  name: string
  value: unknown
  /** Follows "given": "with --define", "in values.toml". */
  origin: string
  /** Set for every template, not for this run: it draws no warning where it fits no question, and is not recorded. */
  isAmbient: boolean
  /** From an earlier run: it draws no warning either, and is asked again if the question no longer takes it. */
  isRecorded?: boolean
  locate?(): Location
}

const ENVIRONMENT_PREFIXES = ['X402_VALUE_', 'CARGO_GENERATE_VALUE_']
const SYNTAX_BY_ENDING: Record<string, Syntax> = {'.toml': 'toml', '.json': 'json', '.yaml': 'yaml', '.yml': 'yaml'}

export function answersFrom(values: Record<string, unknown> = {}, origin: string, isAmbient = false): GivenAnswer[] {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ({name, value, origin, isAmbient}))
}

/** By the file's ending, or else by its first line that is no comment. */
export function syntaxOfValues(file: string, text: string): Syntax {
  const named = SYNTAX_BY_ENDING[path.extname(file).toLowerCase()]
  const first =
    text
      .split('\n')
      .find((line) => !/^\s*(#|```|$)/.test(line))
      ?.trim() ?? ''
  return named ?? (/^[{/]/.test(first) ? 'json' : /^(---|("[^"]*"|[^="[]+):)/.test(first) ? 'yaml' : 'toml')
}

export async function answersFromFile(typed: string, cwd: string, limits: Limits): Promise<GivenAnswer[]> {
  const syntax = (text: string): Syntax => syntaxOfValues(typed, text)
  const file = path.resolve(cwd, expandHome(typed))
  const document = await readDocument(file, {
    file: typed,
    syntax,
    limits,
    makeError: usageError,
    keepsSpelling: true,
    doubtsPaths: true,
  })
  // A YAML document with nothing in it reads as empty text.
  const data = document.data || {}
  if (!isTable(data)) {
    throw usageError({
      code: 'invalid-values-file',
      message: `${typed} holds no table of answers.`,
      fix: 'Write one name and value for each answer, at the top or under "values". In YAML a space follows the colon.',
      file: typed,
      line: 1,
    })
  }
  const tables = Object.keys(data).filter((key) => isTable(data[key]))
  if (spelledAlike('values', tables)) respellKeys(document, [], data, ['values'])
  const {values, ...flat} = data
  const nested = isTable(values) ? values : undefined
  const read = (table: Record<string, unknown>, at: string[]): GivenAnswer[] =>
    answersFrom(table, `in ${typed}`).map((answer) => ({
      ...answer,
      locate: () => ({file: typed, line: document.lineOf([...at, answer.name])}),
    }))
  return nested ? [...read(nested, ['values']), ...read(flat, [])] : read(data, [])
}

const environmentForm = (name: string): string =>
  name
    .toUpperCase()
    .replaceAll(/\W/gu, (character) => (character > '~' && /[\p{L}\p{N}]/u.test(character) ? character : '_'))

/** Answers from a file, each under the question's own spelling of its name, unless the file has that one too. */
function respelled(answers: readonly GivenAnswer[], names: readonly string[]): GivenAnswer[] {
  return answers.map((answer) => {
    const isLiteral = answer.isRecorded || answer.origin === 'with --define'
    const name = (isLiteral ? undefined : spelledAlike(answer.name, names)) ?? answer.name
    const isKept = name === answer.name || answers.some((it) => it.name === name && it.origin === answer.origin)
    return isKept ? answer : {...answer, name}
  })
}

/** The answers given in advance, from every origin. */
export class GivenAnswers {
  private readonly ignored = new Set<string>()
  private readonly favoured: GivenAnswer[] = []

  /** `stronger` and `weaker` stand on either side of the environment, each strongest first. */
  constructor(
    private readonly stronger: readonly GivenAnswer[],
    private readonly environment: NodeJS.ProcessEnv,
    private weaker: readonly GivenAnswer[],
  ) {}

  /** Comes late, since a favourite may be picked from the menu. One that names another wins over it. */
  addFavourite(name: string, values?: Record<string, unknown>): void {
    this.favoured.push(...answersFrom(values, `by the favourite ${name}`))
  }

  addFallbacks(values: Record<string, unknown>): void {
    this.weaker = [...this.weaker, ...answersFrom(values, 'as a stand-in', true)]
  }

  /** Keeps the user's standing answers from overruling those that a test case is about. */
  ignoreAmbient(names: readonly string[]): void {
    for (const name of names) this.ignored.add(name)
  }

  /** The strongest answer for each name. A variable of the environment is matched to a question, or else a built-in. */
  all(
    questionNames: readonly string[],
    template: Pick<Template, 'builtIns' | 'standingAnswers'> = {},
  ): Map<string, GivenAnswer> {
    const {builtIns = [], standingAnswers = []} = template
    const standing = (rank: StandingAnswers['below']): GivenAnswer[] =>
      standingAnswers.flatMap(({values, origin, below}) => (below === rank ? answersFrom(values, origin, true) : []))
    const fromEnvironment = ENVIRONMENT_PREFIXES.flatMap((prefix) =>
      Object.entries(this.environment)
        .filter(([key]) => key.startsWith(prefix))
        .flatMap(([key, value]) => {
          const suffix = key.slice(prefix.length)
          const isMeant = (name: string): boolean => environmentForm(name) === environmentForm(suffix)
          const names = [questionNames, builtIns].find((known) => known.some(isMeant))?.filter(isMeant) ?? [
            suffix.toLowerCase(),
          ]
          return names.map((name) => ({name, value, origin: `in ${key}`, isAmbient: true}))
        }),
    )
    const strongest = new Map<string, GivenAnswer>()
    const ranks = [
      this.stronger,
      fromEnvironment,
      standing('environment'),
      this.favoured,
      this.weaker,
      standing('config'),
    ]
    for (const answer of respelled(ranks.flat(), [...questionNames, ...builtIns])) {
      const isIgnored = answer.isAmbient && this.ignored.has(answer.name)
      if (!isIgnored && !strongest.has(answer.name)) strongest.set(answer.name, answer)
    }
    return strongest
  }
}

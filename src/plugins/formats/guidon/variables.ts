import type {HandlebarsEngine} from '../../../engines/handlebars.js'
import type {Reading} from '../../../engines/handlebars/survey.js'
import {ESCAPE_ADVICE} from '../../../engines/handlebars/syntax.js'
import {type Document, isTable} from '../../../system/documents/document.js'
import type {Location, Problem} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {didYouMean} from '../../../system/nearest.js'
import {renderableText} from '../../../template/file-text.js'
import {problemsOf} from '../../../template/inspect.js'
import type {Question, TemplateFile} from '../../../template/model.js'

export const NAME_QUESTION = 'project_name'

export type Use = Omit<Reading, 'line'> & Location

/** A question for each key under [variables], with its value as the default. */
export function readDeclared(document: Document | undefined): {declared: Question[]; problems: Problem[]} {
  const [declared, problems]: [Question[], Problem[]] = [[], []]
  if (!document) return {declared, problems}
  const locate = (...keys: string[]): Location => ({file: document.file, line: document.lineOf(['variables', ...keys])})
  const {variables} = document.data as {variables?: unknown}
  if (!isTable(variables)) {
    const message = `${document.file} has no [variables] table.`
    const typo = Object.keys(document.data as object).find((key) => didYouMean(key, ['variables']))
    const fix = `${didYouMean(typo ?? '', ['variables'])}Start the table with the line [variables].`
    problems.push({severity: 'error', code: 'missing-key', message, fix, ...locate()})
    return {declared, problems}
  }
  for (const [name, value] of Object.entries(variables)) {
    if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'number') {
      const type = typeof value === 'string' && value.includes('\n') ? 'text' : (typeof value as Question['type'])
      declared.push({name, type, default: value, locate: () => locate(name)})
    } else {
      const message = `variables.${name} must be a string, a number or a boolean.`
      problems.push({
        severity: 'error',
        code: 'invalid-value',
        message,
        fix: 'Put the value in quotes.',
        ...locate(name),
      })
    }
  }
  return {declared, problems}
}

/** Parses every name and every `.hbs` file. */
export function findUses(
  files: TemplateFile[],
  engine: HandlebarsEngine,
  limits: Limits,
): {uses: Use[]; faults: Problem[]} {
  const found: Use[][] = []
  const faults = files.flatMap((entry) =>
    problemsOf(() => {
      const file = entry.origin
      for (const name of entry.path.split('/'))
        found.push(engine.survey(name, file).map((it) => ({...it, file, line: undefined})))
      found.push(engine.survey(renderableText(entry, limits) ?? '', file).map((it) => ({...it, file})))
      return []
    }),
  )
  return {uses: found.flat(), faults}
}

function undeclaredUses(uses: Use[], declared: Question[]): Use[] {
  const known = new Set([NAME_QUESTION, ...declared.map(({name}) => name)])
  return uses.filter(({name}) => !known.has(name))
}

/** Questions for what is used but not declared. One that is only printed inside a block waits until that is reached. */
export function askUndeclared(uses: Use[], declared: Question[]): Question[] {
  const questions = new Map<string, Question>()
  for (const {name, need, file, line} of undeclaredUses(uses, declared)) {
    const question: Question = {name, type: 'string', locate: () => ({file, line})}
    if (need === 'always') questions.set(name, question)
    else if (need === 'tested' && !questions.has(name)) questions.set(name, {...question, default: ''})
  }
  return [...questions.values()]
}

export function inspectUses(uses: Use[], declared: Question[]): Problem[] {
  const names = declared.map(({name}) => name)
  const used = new Set(uses.map(({name}) => name))
  const undeclared = undeclaredUses(uses, declared).filter(({need}) => need !== 'word')
  return [
    ...undeclared.map(({name, need, file, line}): Problem => ({
      severity: need === 'member' ? 'error' : 'warning',
      code: 'unknown-variable',
      message:
        need === 'member'
          ? `"${name}" is not defined, and no answer has members.`
          : `"${name}" is not declared, so it will be asked for.`,
      fix: `${didYouMean(name, names)}Give it a value under [variables]. ${ESCAPE_ADVICE}`,
      file,
      line,
    })),
    ...declared
      .filter(({name}) => !used.has(name))
      .map((question): Problem => ({
        severity: 'warning',
        code: 'unused-question',
        message: `No .hbs file and no name uses "${question.name}".`,
        fix: 'Remove it, or end the name of the file that uses it with .hbs.',
        ...question.locate?.(),
      })),
  ]
}

import type {InspectableEngine, Inspection} from '../engines/inspectable.js'
import {isX402Error, type Location, messageOf, type Problem, toProblem} from '../system/errors.js'
import {isOutOfTime, type Limits} from '../system/limits.js'
import {didYouMean} from '../system/nearest.js'
import {compilePattern} from '../system/pattern.js'
import {checkAnswer} from './answers.js'
import {renderableText} from './file-text.js'
import type {Question, TemplateFile} from './model.js'
import {inspectPaths} from './portable-paths.js'

/** A variable that is read somewhere. One in a file's name has no line. */
export interface Use extends Location {
  name: string
  optional: boolean
}

export interface InspectOptions {
  engine: InspectableEngine
  files: readonly TemplateFile[]
  questions: readonly Question[]
  /** What is set besides the questions: built-in and derived variables. */
  knownVariables: Iterable<string>
  /** Uses outside the files, as in the manifest. A bare name only keeps its question from counting as unused. */
  extraUses?: Iterable<Use | string>
  /** For an unknown variable that is printed. One that only stands in a condition is always a warning. */
  unknownVariableSeverity: Problem['severity']
  limits: Limits
}

interface Findings {
  uses: Use[]
  problems: Problem[]
}

const TAGS = /\{\{.*?\}\}|\{%.*?%\}/gs
const FORBIDDEN_ON_WINDOWS = /[|<>:"?*]/

/** The problems that `check` returns, or the one that it throws. Once time is up, no further check could pass. */
export function problemsOf(check: () => Problem[], locate?: () => Location): Problem[] {
  try {
    return check()
  } catch (error) {
    if (!isX402Error(error)) throw error
    if (isOutOfTime(error)) throw Object.assign(error, locate?.())
    return [toProblem(error)]
  }
}

function inspectName(engine: InspectableEngine, name: string, file: string): Findings {
  const {uses, problems}: Inspection = engine.inspect(name, file)
  const findings: Findings = {
    uses: uses.map((use) => ({...use, line: undefined})),
    problems: problems.map((problem) => ({...problem, message: `In the name: ${problem.message}`, line: undefined})),
  }
  const [character] = FORBIDDEN_ON_WINDOWS.exec(name.match(TAGS)?.join('') ?? '') ?? []
  if (character) {
    findings.problems.push({
      severity: 'warning',
      code: 'path-not-portable',
      message: `Windows allows no ${character} in a file name, so the template cannot be checked out there.`,
      fix: 'Work the value out in a derived variable, and put only that variable in the name.',
      file,
    })
  }
  return findings
}

function inspectFiles({engine, files, limits}: InspectOptions): Findings[] {
  const findings: Findings[] = []
  const seen = new Set<string>()
  for (const file of files) {
    const [names, originNames] = [file.path.split('/'), file.origin.split('/')]
    for (const [index, name] of names.entries()) {
      if (!name.includes('{')) continue
      // A folder's name is reported once, as the folder, however much lies under it.
      const owner = originNames.slice(0, originNames.length - names.length + index + 1).join('/') || file.origin
      if (!seen.has(owner)) findings.push(inspectName(engine, name, owner))
      seen.add(owner)
    }
    let uses: Use[] = []
    const problems = problemsOf(() => {
      const text = renderableText(file, limits)
      const inspection = text === undefined ? undefined : engine.inspect(text, file.origin)
      uses = inspection?.uses ?? []
      return inspection?.problems ?? []
    })
    findings.push({uses, problems})
  }
  return findings
}

function unknownVariables(uses: Use[], known: Set<string>, severity: Problem['severity']): Problem[] {
  const unknown = uses.filter(({name}) => !known.has(name))
  const guarded = new Set(unknown.filter(({optional}) => optional).map(({name, file}) => `${file}\0${name}`))
  return unknown.map(({name, optional, file, line}) => ({
    // `{% if extra %}{{ extra }}{% endif %}` renders, so it is no error.
    severity: optional || guarded.has(`${file}\0${name}`) ? 'warning' : severity,
    code: 'unknown-variable',
    message: `The variable "${name}" is not defined.`,
    fix: `${didYouMean(name, known)}Declare it, or wrap text that is no tag in {% raw %} and {% endraw %}.`,
    file,
    line,
  }))
}

function unusedQuestions(questions: readonly Question[], used: Set<string>): Problem[] {
  return questions
    .filter(({name}) => !used.has(name))
    .map((question) => ({
      severity: 'warning',
      code: 'unused-question',
      message: `"${question.name}" is asked for, but nothing uses the answer.`,
      fix: 'Use it in a file, a name or a condition, or remove the question.',
      ...question.locate?.(),
    }))
}

/** Parses every file and every path without rendering them, and holds the variables in them against those declared. */
export function inspectTemplate(options: InspectOptions): Problem[] {
  const {questions, knownVariables, unknownVariableSeverity} = options
  const findings = inspectFiles(options)
  const extraUses = [...(options.extraUses ?? [])]
  const uses = [...extraUses.filter((use) => typeof use !== 'string'), ...findings.flatMap(({uses}) => uses)]
  const known = new Set([...questions.map(({name}) => name), ...knownVariables])
  const used = new Set([...extraUses, ...uses].map((use) => (typeof use === 'string' ? use : use.name)))
  const faults = findings.flatMap(({problems}) => problems)
  // A file that could not be parsed may be the one that uses a question.
  const isAllRead = faults.every(({severity}) => severity !== 'error')
  const problems = [
    ...faults,
    ...inspectPaths(options.files),
    ...unknownVariables(uses, known, unknownVariableSeverity),
    ...(isAllRead ? unusedQuestions(questions, used) : []),
  ]
  return [...new Map(problems.map((it) => [[it.file, it.line, it.message].join('\0'), it])).values()]
}

function questionFault(question: Question, limits: Limits): Omit<Problem, 'severity'> | undefined {
  const {name, type, pattern, min = -Infinity, max = Infinity} = question
  try {
    if (pattern !== undefined) compilePattern(pattern)
  } catch (error) {
    const message = `The pattern of "${name}" is not a regular expression: ${messageOf(error)}`
    return {code: 'invalid-pattern', message, fix: 'Correct the pattern. In TOML, single quotes keep its backslashes.'}
  }
  if (min > max) {
    const message = `No answer to "${name}" is possible: min (${min}) is above max (${max}).`
    return {code: 'invalid-range', message, fix: 'Lower min or raise max.'}
  }
  // Whether a file exists can only be told on the user's machine.
  if (question.default === undefined || question.computedDefault || type === 'file') return undefined
  const verdict = checkAnswer(question, question.default, limits)
  if ('value' in verdict) return undefined
  return {
    code: 'invalid-default',
    message: `The default of "${name}" must be ${verdict.expected}.`,
    fix: `${verdict.suggestion ?? ''}Change the default, or remove it so that an answer is required.`,
  }
}

/** Checks that patterns compile, that bounds leave room, and that literal defaults pass their own question's rule. */
export function checkQuestions(questions: readonly Question[], limits: Limits): Problem[] {
  return questions.flatMap((question) =>
    problemsOf(() => {
      const fault = questionFault(question, limits)
      return fault ? [{severity: 'error', ...fault}] : []
    }, question.locate?.bind(question)).map((problem) => ({...problem, ...question.locate?.()})),
  )
}

import path from 'node:path'
import type {InspectableEngine} from '../../../engines/inspectable.js'
import {isX402Error, type Problem} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {didYouMean} from '../../../system/nearest.js'
import {resolveInside} from '../../../system/paths.js'
import {inspectTemplate, problemsOf} from '../../../template/inspect.js'
import type {Question, TemplateFile} from '../../../template/model.js'
import type {ManifestUse} from './expressions.js'
import {covers, DEFAULT_EXCLUDES, type FileRules, withoutPlainTwins} from './files.js'
import type {Reader} from './parameters.js'
import {hasMatch} from './search.js'
import {BUILT_INS, NAME_QUESTION} from './variables.js'

export interface Subject extends Reader {
  root: string
  engine: InspectableEngine
  questions: Question[]
  rules: FileRules
  limits: Limits
}

/** Left out as a precaution: it is no fault if a clean checkout has none of them. */
const USUAL_LITTER =
  /(^|\/)(target|node_modules|dist|build|coverage|__pycache__|\.(git|venv|env|next|DS_Store))(\/|$)|\.(log|tmp|pyc|lock)$|-lock\./

/** Uses of a name that the manifest declares, but too late for the place that reads it. */
function lateUses({manifest, expressions, scope}: Subject): Problem[] {
  const parameters = manifest.keys(['parameters'])
  const derived = [...scope.derived.keys()]
  // The position of the last question that each name waits for. The name and built-in variables wait for none.
  const readyAt = new Map(parameters.map((name, index) => [name, index]))
  for (const name of [NAME_QUESTION, ...BUILT_INS]) readyAt.delete(name)
  for (const [name, {uses}] of scope.derived) {
    readyAt.set(
      name,
      uses.reduce((last, use) => Math.max(last, readyAt.get(use.name) ?? -1), -1),
    )
  }
  const isLate = ({name, at: [section, owner]}: ManifestUse): boolean => {
    if (section === 'parameters') return (readyAt.get(name) ?? -1) >= parameters.indexOf(String(owner))
    return section === 'derived' && !BUILT_INS.includes(name) && derived.indexOf(name) >= derived.indexOf(String(owner))
  }
  return expressions.uses.filter(isLate).map(({name, optional, at}) => ({
    severity: optional ? 'warning' : 'error',
    code: 'used-too-early',
    message: `${at.join('.')} uses "${name}", which has no value yet at that point.`,
    fix: `Declare "${name}", and all that it is derived from, above "${at[1]}".`,
    ...manifest.locate(at),
  }))
}

function idleGlobs({manifest, rules, root, limits}: Subject, files: TemplateFile[]): Problem[] {
  const unused = rules.selecting.filter((glob) => !files.some((file) => covers([glob], file)))
  const litter = rules.exclude.filter(({source}) => USUAL_LITTER.test(source))
  const idleExcludes = rules.exclude.filter(
    (glob) => !litter.includes(glob) && !hasMatch(root, glob, [...litter, ...DEFAULT_EXCLUDES], limits),
  )
  const paths = files.map((file) => file.path)
  return [...unused, ...idleExcludes].map(({source, at}) => ({
    severity: 'warning',
    code: 'glob-matches-nothing',
    message: `"${source}" matches none of the template's files.`,
    fix: `${didYouMean(source, paths)}Correct the glob or remove it. "src/*" stops at src; "src/**" goes all the way down.`,
    ...manifest.locate(at),
  }))
}

function leavesTemplate(root: string, {origin, link}: TemplateFile): boolean {
  if (link === undefined) return false
  try {
    resolveInside(root, origin)
    resolveInside(root, path.resolve(root, path.dirname(origin), link))
    return false
  } catch (error) {
    if (isX402Error(error)) return true
    throw error
  }
}

function selectionProblems({manifest, root}: Subject, files: TemplateFile[]): Problem[] {
  const problems = files
    .filter((file) => leavesTemplate(root, file))
    .map(({origin, link}): Problem => ({
      severity: 'warning',
      code: 'link-outside-template',
      message: `The link ${origin} points to ${link}, outside the template, so a project will not have it.`,
      fix: 'Replace the link with the file itself, or exclude it.',
      file: origin,
    }))
  for (const {origin} of files.filter((file) => /\p{Cc}/u.test(file.path))) {
    const message = `The path ${JSON.stringify(origin)} holds a control character.`
    problems.push({severity: 'error', code: 'unsafe-path', message, fix: 'Rename or exclude it.', file: origin})
  }
  const litter = files.find((file) => covers(DEFAULT_EXCLUDES, file))
  if (litter) {
    problems.push({
      severity: 'warning',
      code: 'build-output-included',
      message: `${litter.origin} goes into every project, because files.exclude replaces the default list.`,
      fix: 'Add "target" and "*.log" to files.exclude, unless that is what you want.',
      ...manifest.locate(['files', 'exclude']),
    })
  }
  if (files.length === 0) {
    problems.push({
      severity: 'error',
      code: 'no-files',
      message: 'The template has no files to put in a project.',
      fix: `Add files beside ${manifest.file}, or loosen include and exclude under [files].`,
      ...manifest.locate(['files']),
    })
  }
  return problems
}

function fileProblems(subject: Subject): Problem[] {
  const {manifest, expressions, scope, rules, engine, questions, limits} = subject
  const files = rules.candidates()
  const manifestUses = expressions.uses.map(({at, ...use}) => ({...use, ...manifest.locate(at)}))
  return [
    ...rules.matching(() => idleGlobs(subject, files)),
    ...selectionProblems(subject, files),
    ...inspectTemplate({
      engine,
      files: withoutPlainTwins(files),
      questions,
      knownVariables: scope.names,
      extraUses: [NAME_QUESTION, ...manifestUses],
      unknownVariableSeverity: 'error',
      limits,
    }),
  ]
}

/** What `validate` finds beyond the faults of the manifest itself. */
export function inspectX402Template(subject: Subject): Problem[] {
  return [...lateUses(subject), ...problemsOf(() => fileProblems(subject))]
}

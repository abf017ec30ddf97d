import path from 'node:path'
import {createX402Liquid} from '../../../engines/liquid/x402.js'
import type {Services} from '../../../pipeline/contract.js'
import {checkQuestions} from '../../../template/inspect.js'
import type {Template} from '../../../template/model.js'
import {readCommands, readNextSteps} from './commands.js'
import {Expressions} from './expressions.js'
import {FileRules} from './files.js'
import {readManifest} from './manifest.js'
import {checkRequirements, readMetadata} from './metadata.js'
import {readQuestions} from './parameters.js'
import {manifestSchema} from './schema.js'
import {BUILT_INS, explainUnset, NAME_QUESTION, Scope} from './variables.js'

/** Reads the template in `root` into the neutral model, as far as its manifest allows. */
export async function readTemplate(root: string, manifestFile: string, services: Services): Promise<Template> {
  const {limits, options} = services
  const manifest = await readManifest(root, manifestFile, limits)
  // First, since a template for a newer x402 may break other rules for that reason alone.
  await checkRequirements(manifest, services)
  // cargo-x402 ignores keys that it does not know, so they cannot be errors here.
  manifest.check([], manifestSchema(manifest.presence([]), manifest.presence(['template'])), 'warning')

  const engine = createX402Liquid({
    root,
    limits,
    clock: options.clock,
    explainUnset: (name) => explainUnset(manifest, name),
  })
  const expressions = new Expressions(manifest, engine)
  const scope = new Scope(manifest, expressions, services)
  const reader = {manifest, expressions, scope}
  const questions = readQuestions(reader)
  const hasInclude = manifest.items(['files', 'include']).length > 0
  const rules = new FileRules(
    reader,
    root,
    limits,
    hasInclude ? (await import('./search.js')).searchTemplate : undefined,
  )
  const [commands, nextSteps] = [readCommands(reader), readNextSteps(reader)]
  const tests =
    manifest.get(['test']) === undefined ? undefined : (await import('./tests.js')).readTests(reader, questions)
  const isAsked = (name: string): boolean => questions.some((question) => question.name === name)
  const {author} = options

  return {
    format: 'x402',
    root,
    metadata: readMetadata(manifest, path.basename(root)),
    questions,
    nameQuestion: NAME_QUESTION,
    builtIns: BUILT_INS.filter((name) => !isAsked(name)),
    scripts: author !== undefined && isAsked('author') ? {beforeQuestions: (given) => ({...given, author})} : undefined,
    variables: (answers) => scope.finalVariables(answers),
    files: (variables) => rules.select(variables),
    engine,
    commands,
    nextSteps,
    tests,
    problems: [...manifest.problems, ...checkQuestions(questions, limits)],
    async inspect() {
      const {inspectX402Template} = await import('./inspect.js')
      return inspectX402Template({...reader, root, engine, questions, rules, limits})
    },
  }
}

import path from 'node:path'
import {failure, isX402Error, type Problem, throwOnErrors, usageError} from '../system/errors.js'
import {didYouMean, nearest} from '../system/nearest.js'
import {checkAnswer} from '../template/answers.js'
import type {Answers, Question, Template, Value} from '../template/model.js'
import {folderNameFault} from '../template/names.js'
import {answerTable, badAnswer, completeAnswers} from '../template/questionnaire.js'
import {changeAnswers, withSuppliedDefault} from './callbacks.js'
import type {GivenAnswer} from './given-answers.js'
import {inStage} from './rendering.js'
import type {Run} from './run.js'

export interface Interview {
  name: string
  answers: Answers
  /** The answers that may be shown and recorded. */
  publicAnswers: Answers
  secretAnswers: Answers
}

export function checkProjectName(name: string): void {
  const expected = folderNameFault(name)
  if (expected === undefined) return
  throw usageError({
    code: 'invalid-name',
    message: `${JSON.stringify(name)} cannot be the project's name: it must be ${expected}.`,
    fix: 'Choose a name such as my-api.',
  })
}

/** The name of the question for the project's name, and the template's questions with that one among them. */
export function declaringName({nameQuestion = 'project_name', questions}: Template): {
  nameQuestion: string
  questions: Question[]
} {
  const isDeclared = questions.some(({name}) => name === nameQuestion)
  const added: Question[] = isDeclared ? [] : [{name: nameQuestion, type: 'string', prompt: 'Project name'}]
  return {nameQuestion, questions: [...added, ...questions]}
}

/** Makes sure that one question asks for the project's name, and that its answer can name a folder. */
function withNameQuestion(template: Template, {services: {options}}: Run): Template {
  if (template.folder && template.nameQuestion === undefined) return template
  const {nameQuestion, questions: declared} = declaringName(template)
  const inPlace = options.init || template.inPlace
  const adapt = (question: Question): Question => {
    if (inPlace) return {...question, default: question.default ?? path.basename(options.outputDir)}
    if (options.name !== undefined || template.folder) return question
    return {...question, rule: (value) => folderNameFault(value as string) ?? question.rule?.(value)}
  }
  const questions = declared.map((it) => (it.name === nameQuestion ? adapt(it) : it))
  return {...template, nameQuestion, questions}
}

function warnOfStrays(run: Run, given: Iterable<GivenAnswer>, knownNames: string[]): void {
  for (const {name, origin, isAmbient, isRecorded} of given) {
    if (isAmbient || isRecorded || knownNames.includes(name) || name in run.sideAnswers) continue
    run.services.log.warn(
      `${name}, given ${origin}, is none of the template's questions and stays a plain variable. ${didYouMean(name, knownNames)}`.trim(),
    )
  }
}

/** Converts what was given in advance. A wrong answer stops the run before any question is asked. */
function convertGiven(run: Run, given: Iterable<GivenAnswer>, questions: readonly Question[]): Answers {
  const answers = answerTable()
  const problems: Problem[] = []
  for (const {name, value, origin, isRecorded, locate} of given) {
    const [question, ...namesakes] = questions.filter((it) => it.name === name)
    const isSettled = question && namesakes.length === 0 && !question.keepsUnasked
    const verdict = isSettled ? checkAnswer(question, value, run.services.limits) : undefined
    const isRefused = question && verdict && 'expected' in verdict && !question.computedChoices
    if (isRefused && isRecorded && run.services.options.interactive) continue
    answers[name] = verdict && 'value' in verdict ? verdict.value : (value as Value)
    if (isRefused && !question.when) problems.push({...badAnswer(question, value, verdict, origin), ...locate?.()})
  }
  throwOnErrors(problems, usageError)
  return {...answers}
}

async function noteSecretDefaults({secrets}: Run, questions: readonly Question[], answers: Answers): Promise<void> {
  for (const question of questions.filter(({name, type}) => type === 'secret' && Object.hasOwn(answers, name))) {
    try {
      secrets.addDefault(question.computedDefault ? await question.computedDefault.evaluate(answers) : question.default)
    } catch (error) {
      // A default that cannot be worked out was not used.
      if (!isX402Error(error)) throw error
    }
  }
}

async function conduct(run: Run, original: Template): Promise<Interview> {
  const {options, limits} = run.services
  const named = withNameQuestion(original, run)
  const template = {...named, questions: named.questions.map((it) => withSuppliedDefault(it, run.callbacks))}
  const {questions, nameQuestion, builtIns = []} = template
  const knownNames = [...questions.map(({name}) => name), ...builtIns]
  const secretNames = questions.filter(({type}) => type === 'secret').map(({name}) => name)
  // A misspelt name must not turn a secret into a variable that gets recorded.
  const isSecret = (name: string): boolean =>
    secretNames.includes(knownNames.includes(name) ? name : (nearest(name, knownNames)[0] ?? ''))

  const given = run.given.all(
    questions.map(({name}) => name),
    template,
  )
  const givenName = given.get(nameQuestion ?? '')
  const isNameSettled = givenName?.origin === 'with --define' || givenName?.isRecorded
  if (nameQuestion !== undefined && options.name !== undefined && !isNameSettled)
    given.set(nameQuestion, {name: nameQuestion, value: options.name, origin: 'as the name', isAmbient: false})
  for (const {name, value} of given.values()) if (isSecret(name)) run.secrets.add(value)
  warnOfStrays(
    run,
    [...given.values()].filter(({name}) => !template.scripts?.mayAsk?.(name)),
    knownNames,
  )

  const converted = convertGiven(run, given.values(), questions)
  if (template.introduction) run.frontend.introduce?.(template.introduction)
  const start = (await template.scripts?.beforeQuestions?.(converted)) ?? converted
  const returned = await run.driver.first('prompt', {template, answers: start}, () =>
    failure({code: 'internal-error', message: 'No plugin answered the questions.', fix: 'Reinstall x402.'}),
  )
  for (const name of secretNames) run.secrets.add(returned[name])
  // Whatever a plugin returned goes through the checker too.
  const answers = await completeAnswers(await changeAnswers(returned, run.callbacks), {questions, nameQuestion, limits})
  for (const name of secretNames) run.secrets.add(answers[name])

  await noteSecretDefaults(run, original.questions, answers)

  const holdsSecret = (name: string, text: string): boolean => {
    // Only a computed default can be a secret in another spelling. An answer that merely resembles one is kept.
    const isComputed = original.questions.some((it) => it.name === name && it.computedDefault)
    return (isComputed ? run.secrets.redact : run.secrets.blank)(text) !== text
  }
  const isPublic = ([name, value]: [string, Value]): boolean =>
    !isSecret(name) &&
    !holdsSecret(name, JSON.stringify(value) ?? '') &&
    (knownNames.includes(name) || name in run.sideAnswers || !given.get(name)?.isAmbient)
  const answeredName = nameQuestion === undefined ? undefined : answers[nameQuestion]
  return {
    name: options.name ?? ((answeredName ?? (await template.folder?.evaluate(answers))) as string),
    answers,
    secretAnswers: Object.fromEntries(Object.entries(answers).filter(([name]) => secretNames.includes(name))),
    // A script may still ask while the files are rendered.
    get publicAnswers() {
      return Object.fromEntries(Object.entries({...run.sideAnswers, ...answers}).filter(isPublic))
    },
  }
}

/** The prompt stage, with the checks on either side of it. */
export function interview(run: Run, template: Template): Promise<Interview> {
  return inStage('prompt', () => conduct(run, template))
}

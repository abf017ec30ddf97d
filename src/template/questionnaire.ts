import {type Problem, throwOnErrors, usageError} from '../system/errors.js'
import type {Limits} from '../system/limits.js'
import {checkAnswer, type Verdict} from './answers.js'
import type {Answers, Question, Value} from './model.js'

export interface QuestionnaireOptions {
  questions: readonly Question[]
  limits: Limits
  /** The question that `--name` answers, so that a message can say so. */
  nameQuestion?: string
  /** Asks a person. Without it, defaults are taken. */
  ask?: (question: Question) => Promise<Value>
}

/** `origin` follows "given": "with --define", "in values.toml". */
export function badAnswer(question: Question, raw: unknown, verdict: Verdict, origin?: string): Problem {
  const {expected = '', suggestion = ''} = 'expected' in verdict ? verdict : {}
  const shown = question.type === 'secret' ? 'The secret' : (JSON.stringify(raw) ?? 'Nothing')
  return {
    severity: 'error',
    code: 'invalid-answer',
    message: `${shown}${origin ? `, given ${origin},` : ''} is no valid answer for ${question.name}: it must be ${expected}.`,
    fix: `${suggestion}Give ${question.name} a value that is ${expected}.`,
  }
}

function missingAnswers(missing: Question[], nameQuestion?: string): Problem {
  const names = missing.map(({name}) => name)
  const flags = names.map((name) => (name === nameQuestion ? '--name NAME' : `--define ${name}=VALUE`))
  return {
    severity: 'error',
    code: 'missing-answers',
    message: `There is no answer and no usable default for: ${names.join(', ')}.`,
    fix: `Add ${flags.join(' ')}, or run in a terminal without --yes and --json to be asked.`,
  }
}

/** A table of answers in which a name such as `constructor` finds nothing that was not put there. */
export function answerTable(...layers: Record<string, unknown>[]): Answers {
  return Object.assign(Object.create(null) as Answers, ...layers) as Answers
}

/** Settles every question that applies: from `given`, else by asking, else by its default. Reports all faults at once. */
export async function completeAnswers(given: Answers, options: QuestionnaireOptions): Promise<Answers> {
  const {questions, limits, nameQuestion, ask} = options
  const supplied = answerTable(given)
  // A condition sees an answer only once its question has come up, wherever the answer is from.
  const answers = answerTable(given)
  for (const {name} of questions) delete answers[name]
  const settled = new Set<string>()
  const problems: Problem[] = []
  const missing: Question[] = []

  const settle = async (declared: Question): Promise<void> => {
    const choices = (await declared.computedChoices?.evaluate(answers)) ?? declared.choices
    const question = {...declared, choices, computedChoices: undefined}
    const raw = supplied[question.name]
    const fallback = async (): Promise<Value | undefined> =>
      question.computedDefault ? question.computedDefault.evaluate(answers) : question.default
    if (raw === undefined && ask) {
      answers[question.name] = await ask({...question, default: await fallback(), computedDefault: undefined})
      return
    }
    const candidate = raw === undefined ? await fallback() : raw
    const verdict = candidate === undefined ? undefined : checkAnswer(question, candidate, limits)
    if (verdict && 'value' in verdict) answers[question.name] = verdict.value
    else if (verdict && raw !== undefined) problems.push(badAnswer(question, raw, verdict))
    else missing.push(question)
    if (ask) throwOnErrors(problems, usageError)
  }

  for (let before = -1; before !== settled.size;) {
    before = settled.size
    for (const question of questions) {
      try {
        if (settled.has(question.name) || (question.when && !(await question.when.evaluate(answers)))) continue
        settled.add(question.name)
        await settle(question)
      } catch (error) {
        // An expression that needs a missing answer fails too; the missing answer is the cause to report.
        if (ask || problems.length + missing.length === 0) throw error
      }
    }
  }
  throwOnErrors(missing.length > 0 ? [...problems, missingAnswers(missing, nameQuestion)] : problems, usageError)

  // An answer to a question that never came up stays a variable, if it is a valid one.
  for (const question of questions) {
    const raw = supplied[question.name]
    if (raw === undefined || question.name in answers) continue
    const verdict = question.keepsUnasked ? {value: raw} : checkAnswer(question, raw, limits)
    if ('value' in verdict) answers[question.name] = verdict.value
  }
  return {...answers}
}

import {usageError} from '../../system/errors.js'
import type {Limits} from '../../system/limits.js'
import {didYouMean} from '../../system/nearest.js'
import {checkAnswer} from '../../template/answers.js'
import {everyCombination, factorsOf, pairwiseCombinations} from '../../template/combinations.js'
import type {Answers, Question, Template, Value} from '../../template/model.js'
import {declaringName} from '../interview.js'
import type {TestRequest} from '../requests.js'

export interface TestCase {
  name: string
  /** Given as with `--define`. */
  answers: Answers
  /** Given in place of the defaults, so that a question which does not come up stays unset. */
  picks: Answers
}

const MOST_COMBINATIONS = 10_000
const NAME_SAMPLES = ['test-project', 'test_project', 'testproject', 'TestProject']
const SAMPLES: Value[] = ['sample', 'Sample', 'sample-value', 'sample@example.com', '1.0.0', 1, '2030-01-31', false]

export function planCases(template: Template, {all, cases: wanted = [], answers: fixed = {}}: TestRequest): TestCase[] {
  const {answers: common = {}, cases: named = []} = template.tests ?? {}
  const factors = factorsOf(template.questions).filter(({name}) => !Object.hasOwn(fixed, name))
  if (all && factors.reduce((count, {levels}) => count * levels.length, 1) > MOST_COMBINATIONS) {
    throw usageError({
      code: 'too-many-cases',
      message: `The template has more than ${MOST_COMBINATIONS} combinations.`,
      fix: 'Leave out --all, or fix some answers with --define.',
    })
  }
  const isDefaults = (picks: Answers): boolean =>
    Object.entries(picks).every(([name, value]) => {
      const usual = common[name] ?? template.questions.find((question) => question.name === name)?.default
      return JSON.stringify(usual) === JSON.stringify(value)
    })
  const combinations = (all ? everyCombination : pairwiseCombinations)(factors).filter((picks) => !isDefaults(picks))
  const cases: TestCase[] = [
    {name: 'defaults', answers: common, picks: {}},
    ...named.map(({name, answers}) => ({name, answers: {...common, ...answers}, picks: {}})),
    ...combinations.map((picks, index) => ({
      name: `${all ? 'combination' : 'pairwise'}-${index + 1}`,
      answers: Object.fromEntries(Object.entries(common).filter(([name]) => !Object.hasOwn(picks, name))),
      picks,
    })),
  ]
  const names = cases.map(({name}) => name)
  const unknown = wanted.find((name) => !names.includes(name))
  if (unknown === undefined) return cases.filter(({name}) => wanted.length === 0 || wanted.includes(name))
  throw usageError({
    code: 'unknown-case',
    message: `The template has no test case called ${JSON.stringify(unknown)}.`,
    fix: `${didYouMean(unknown, names)}The cases are: ${names.slice(0, 20).join(', ')}.`,
  })
}

/** The template with a case's picks as its defaults, and with a stand-in for each default that is missing. */
export function withPicks(template: Template, {picks}: TestCase, limits: Limits): Template {
  const {nameQuestion, questions} = declaringName(template)
  const adapt = (question: Question): Question => {
    const accepts = (value: Value): boolean => 'value' in checkAnswer(question, value, limits)
    const pick = Object.hasOwn(picks, question.name) ? picks[question.name] : undefined
    if (pick !== undefined && accepts(pick)) return {...question, default: pick, computedDefault: undefined}
    if (question.default !== undefined || question.computedDefault) return question
    const samples = question.name === nameQuestion ? NAME_SAMPLES : SAMPLES
    const choices = question.choices?.map(({value}) => value) ?? []
    const candidates: Value[] =
      question.type === 'boolean' ? [false] : [...choices, ...samples, question.min ?? 0, choices]
    return {...question, default: candidates.find(accepts)}
  }
  return {...template, questions: (template.folder ? template.questions : questions).map(adapt)}
}

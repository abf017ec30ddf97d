import type {KeyPath} from '../../../system/documents/document.js'
import {didYouMean} from '../../../system/nearest.js'
import type {Answers, Expression, Question, TemplateTests, TestStep} from '../../../template/model.js'
import {readCommand} from './commands.js'
import {readGlob} from './globs.js'
import type {Manifest} from './manifest.js'
import type {Reader} from './parameters.js'
import {TEST, TEST_STEP} from './test-schema.js'
import {BUILT_INS} from './variables.js'

function readAnswers(manifest: Manifest, at: KeyPath, known: string[]): Answers {
  for (const name of manifest.keys(at).filter((key) => !known.includes(key))) {
    manifest.report([...at, name], {
      code: 'unknown-parameter',
      message: `${at.join('.')} answers "${name}", which is not a parameter.`,
      fix: `${didYouMean(name, known)}Correct the name, or remove the answer.`,
    })
  }
  return Object.fromEntries(manifest.keys(at).map((name) => [name, manifest.get([...at, name])])) as Answers
}

function readStep(reader: Reader, at: KeyPath): Expression<TestStep | undefined> {
  const {manifest} = reader
  const shared = manifest.keys(['test', 'env']).map((key) => [key, manifest.text(['test', 'env', key]) ?? ''] as const)
  const {source, evaluate} = readCommand(reader, at, TEST_STEP, Object.fromEntries(shared))
  const {
    name = source,
    timeout: seconds,
    may_fail: mayFail,
  } = (manifest.get(at) ?? {}) as {name?: string; timeout?: number; may_fail?: boolean}
  return {
    source,
    async evaluate(answers) {
      const command = await evaluate(answers)
      return command && {...command, name, seconds, mayFail, at: manifest.locate(at)}
    },
  }
}

/** The `[test]` section. */
export function readTests(reader: Reader, questions: readonly Question[]): TemplateTests {
  const {manifest} = reader
  manifest.check(['test'], TEST)
  const known = [...questions.map(({name}) => name), ...BUILT_INS]
  const stepsAt = (phase: string): Expression<TestStep | undefined>[] =>
    manifest.items(['test', phase]).map((at) => readStep(reader, at))
  const exempt = manifest
    .items(['test', 'exempt'])
    .flatMap((at) => readGlob(manifest, at, manifest.text(at) ?? '', {endingsAnywhere: true}))
  return {
    answers: readAnswers(manifest, ['test', 'answers'], known),
    cases: manifest
      .keys(['test', 'cases'])
      .map((name) => ({name, answers: readAnswers(manifest, ['test', 'cases', name], known)})),
    isExempt: (path) => exempt.some((glob) => glob.matches(path)),
    setup: stepsAt('setup'),
    steps: stepsAt('steps'),
    teardown: stepsAt('teardown'),
  }
}

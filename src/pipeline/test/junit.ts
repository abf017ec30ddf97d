import {withoutControlCodes} from '../../system/text.js'
import type {CaseResult} from './run-case.js'

function escaped(text: string): string {
  return withoutControlCodes(text).replaceAll(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`)
}

function caseElement(suite: string, {name, seconds, answers, problems, steps, reproduce}: CaseResult): string {
  const opening = `    <testcase classname="${escaped(suite)}" name="${escaped(name)}" time="${seconds}"`
  const [first] = problems
  if (!first) return `${opening}/>`
  const details = [
    ...problems.map(({message}) => message),
    `Answers: ${JSON.stringify(answers)}`,
    ...steps.flatMap(({output}) => output || []),
    `Reproduce: ${reproduce}`,
  ]
  const failure = `<failure type="${escaped(first.code)}" message="${escaped(first.message)}">${escaped(details.join('\n'))}</failure>`
  return `${opening}>\n      ${failure}\n    </testcase>`
}

export function junitReport(suite: string, cases: readonly CaseResult[]): string {
  const counts = `tests="${cases.length}" failures="${cases.filter(({passed}) => !passed).length}"`
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="${escaped(suite)}" ${counts}>`,
    ...cases.map((result) => caseElement(suite, result)),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n')
}

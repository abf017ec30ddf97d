import type {TestResult} from '../pipeline/test/index.js'
import type {CaseResult} from '../pipeline/test/run-case.js'
import {plural} from '../system/text.js'
import {Output} from './output.js'
import {showProblem} from './problems.js'

function showFailure(out: Output, {name, answers, problems, steps, reproduce = ''}: CaseResult): void {
  out.line()
  out.line(['red', 'Failed: '], ['bold', name])
  for (const [key, value] of Object.entries(answers)) out.line(['dim', `  ${key} = `], JSON.stringify(value))
  for (const problem of problems) showProblem(out, problem)
  for (const step of steps.filter(({output}) => output)) {
    out.line(['dim', `The last output of "${step.name}":`])
    for (const line of step.output?.split('\n') ?? []) out.line(['dim', '  | '], line)
  }
  out.line('Reproduce it with: ', ['cyan', reproduce])
}

export function showTested({passed, ranSteps, cases}: TestResult): void {
  const out = new Output(process.stdout)
  const failed = cases.filter((result) => !result.passed)
  for (const result of failed) showFailure(out, result)
  out.line()
  for (const {name, path} of cases) if (path) out.line(`Kept ${name} in ${path}`)
  const verdict = passed
    ? `${plural(cases.length, 'case')} passed`
    : `${failed.length} of ${plural(cases.length, 'case')} failed`
  out.line([passed ? 'green' : 'red', verdict], ranSteps ? '.' : ' (rendered and parsed; no step was run).')
}

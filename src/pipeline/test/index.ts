import fs from 'node:fs'
import path from 'node:path'
import type {TemplateOrigin} from '../../project/record.js'
import {messageOf, targetError} from '../../system/errors.js'
import {withoutLogin} from '../../system/credentials.js'
import {quoteWord} from '../../system/shell-words.js'
import {plural} from '../../system/text.js'
import type {Installation} from '../installation.js'
import {readTemplate} from '../read-template.js'
import type {TestRequest} from '../requests.js'
import {withRun} from '../run.js'
import {planCases, type TestCase} from './cases.js'
import {junitReport} from './junit.js'
import {type CaseResult, runCase, type Suite} from './run-case.js'

export interface TestResult {
  passed: boolean
  template: TemplateOrigin
  /** Whether the template's commands and steps were run. */
  ranSteps: boolean
  cases: CaseResult[]
  warnings: string[]
}

function reproductionOf({request, mayRun}: Suite, {name, answers}: CaseResult): string {
  const {template = '.', ref, subfolder, format, valuesFile, all} = request
  const options = Object.entries({ref, subfolder, format, 'values-file': valuesFile})
  // A secret is not among the case's answers, and so stays out of the line.
  const defines = Object.entries(request.answers ?? {}).filter(([key]) => Object.hasOwn(answers, key))
  return [
    ...['x402', 'test', withoutLogin(template), '--case', name, ...(all ? ['--all'] : [])],
    ...options.flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value])),
    ...defines.flatMap(([key, value]) => ['--define', `${key}=${String(value)}`]),
    ...['--keep', mayRun ? '--allow-commands' : '--skip-commands'],
  ]
    .map(quoteWord)
    .join(' ')
}

async function runCases(suite: Suite, cases: TestCase[]): Promise<CaseResult[]> {
  const {log} = suite.run.services
  const results: CaseResult[] = []
  const queue = cases.entries()
  let done = 0
  const work = async (): Promise<void> => {
    for (const [index, testCase] of queue) {
      const result = await runCase(suite, testCase)
      results[index] = result.passed ? result : {...result, reproduce: reproductionOf(suite, result)}
      log.notice(
        `[${++done}/${cases.length}] ${result.passed ? 'passed' : 'FAILED'} ${result.name} (${result.seconds.toFixed(1)} s)`,
      )
    }
  }
  log.notice(`Testing ${suite.template.metadata.name}: ${plural(cases.length, 'case')}`)
  // Every worker gets to run its teardown before an error in one ends the run.
  const ends = await Promise.allSettled(Array.from({length: Math.min(suite.request.jobs ?? 1, cases.length)}, work))
  for (const end of ends) if (end.status === 'rejected') throw end.reason
  return results
}

function writeReport(file: string, report: string): void {
  try {
    fs.mkdirSync(path.dirname(file), {recursive: true})
    fs.writeFileSync(file, report)
  } catch (error) {
    const message = `${file} cannot be written: ${messageOf(error)}`
    throw targetError({code: 'write-failed', message, fix: 'Give --junit a file that you may write.', cause: error})
  }
}

export function testTemplate(installation: Installation, given: TestRequest): Promise<TestResult> {
  const request = {...given, template: given.template ?? '.'}
  // A case asks nobody, so neither does reading the template.
  const frontend = {...request.frontend, ask: undefined}
  return withRun(installation, 'create', {...request, frontend}, async (run) => {
    const usable = await readTemplate(run, request)
    const {commands = [], tests: {setup = [], steps = [], teardown = []} = {}, metadata} = usable.template
    const cases = planCases(usable.template, request)
    const wanted = [...commands, ...setup, ...steps, ...teardown].map(({source}) => source)
    const mayRun = await run.consent.obtain(wanted)
    const results = await runCases({...usable, run, request, mayRun}, cases)
    if (request.junit)
      writeReport(path.resolve(run.services.options.cwd, request.junit), junitReport(metadata.name, results))
    const passed = results.every((result) => result.passed)
    return {
      passed,
      template: usable.origin,
      ranSteps: mayRun && wanted.length > 0,
      cases: results,
      warnings: run.warnings,
    }
  })
}

import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import {writeProject} from '../../project/writer.js'
import {EXIT, isX402Error, type Problem, toProblem} from '../../system/errors.js'
import type {Answers, Template, TestStep} from '../../template/model.js'
import {removeTree, Scratch} from '../../system/scratch.js'
import {folderNameFault} from '../../template/names.js'
import type {Plan} from '../../template/plan.js'
import {interview} from '../interview.js'
import {reusing} from '../locate.js'
import {readTemplate, type UsableTemplate} from '../read-template.js'
import {applicable, renderPlan} from '../rendering.js'
import type {RunRequest, TestRequest} from '../requests.js'
import {type Run, targetOptionsOf, withRun} from '../run.js'
import {type TestCase, withPicks} from './cases.js'
import {findUnparsable} from './parse-check.js'
import {type StepResult, StepRunner} from './steps.js'

export interface CaseResult {
  name: string
  passed: boolean
  seconds: number
  /** Without secrets. */
  answers: Answers
  /** Why it failed: it did not render, a file does not parse, or a step failed. */
  problems: Problem[]
  steps: StepResult[]
  /** The project, with `--keep`. */
  path?: string
  /** For a failure: the command that runs this case alone. */
  reproduce?: string
}

export interface Suite extends UsableTemplate {
  run: Run
  request: TestRequest
  /** Whether the user has agreed to the template's commands and steps. */
  mayRun: boolean
}

interface Generated {
  run: Run
  template: Template
  answers: Answers
  plan: Plan
  project: string
}

async function exercise(
  suite: Suite,
  {run, template, answers, plan, project}: Generated,
  result: CaseResult,
): Promise<void> {
  const {signal, limits} = run.services
  const {setup, steps, teardown, isExempt} = template.tests ?? {}
  const {log} = suite.run.services
  // The suite's own run has met none of this case's secrets.
  const {redact} = run.secrets
  const runner = new StepRunner(project, run.services.temporaryFolder(), (step) =>
    log.notice(`  ${result.name}: ${redact(step)}`),
  )
  const allowed = <T>(list: Parameters<typeof applicable<T>>[0]): Promise<T[]> =>
    applicable(suite.mayRun ? list : [], answers)
  const perform = async (step: TestStep, stopSignal?: AbortSignal): Promise<void> => {
    if (await runner.run(step, stopSignal)) return
    const message = `The step "${step.name}" ${runner.results.at(-1)?.reason}.`
    result.problems.push({
      severity: 'error',
      code: 'step-failed',
      message,
      fix: 'Mend the cause that its output names.',
      ...step.at,
    })
  }
  const performAll = async (list: TestStep[]): Promise<void> => {
    for (const step of list) if (result.problems.length === 0) await perform(step, signal)
  }

  const [checks, closing] = [[...(await allowed(setup)), ...(await allowed(steps))], await allowed(teardown)]
  try {
    await performAll((await allowed(template.commands)).map((it) => ({...it, name: run.consent.describe(it)})))
    const checked = plan.files.filter((file) => !isExempt?.(file.path))
    if (result.problems.length === 0) result.problems.push(...(await findUnparsable(project, checked, limits)))
    await performAll(checks)
  } finally {
    const hasFailed = result.problems.length > 0 || signal.aborted
    // With no signal, so that Ctrl+C does not skip it.
    for (const step of closing) if (!(hasFailed && step.onlyAfterSuccess)) await perform(step)
    runner.close()
    result.steps = runner.results.map(({name, reason, output, ...step}) => ({
      name: redact(name),
      ...step,
      reason: reason && redact(reason),
      output: output && redact(output),
    }))
    result.problems = result.problems.map((problem) => ({...problem, message: redact(problem.message)}))
  }
}

/** Generates one case in a scratch folder and checks it. A failure is a result, not an error. */
export async function runCase(suite: Suite, testCase: TestCase): Promise<CaseResult> {
  const {
    run: outer,
    request,
    fetch,
    template: {format},
  } = suite
  const started = performance.now()
  // One that is to be kept bears no owner's tag, or the next run would clear it away.
  const scratch = request.keep ? fs.mkdtempSync(path.join(os.tmpdir(), 'x402-test-case-')) : new Scratch().make()
  const answers = {...testCase.answers, ...request.answers}
  const result: CaseResult = {
    name: testCase.name,
    passed: false,
    seconds: 0,
    answers: testCase.picks,
    problems: [],
    steps: [],
  }
  const wanted: RunRequest = {
    ...request,
    format,
    answers,
    outputDir: scratch,
    git: false,
    frontend: undefined,
    consent: outer.consent,
  }
  try {
    await withRun(outer.installation, 'create', wanted, async (run) => {
      run.given.ignoreAmbient(Object.keys(testCase.picks))
      const template = withPicks(
        (await readTemplate(run, wanted, reusing(fetch))).template,
        testCase,
        run.services.limits,
      )
      const told = await interview(run, template)
      result.answers = told.publicAnswers
      const plan = await renderPlan(run, template, told.answers)
      const folder = (await template.folder?.evaluate(told.answers)) ?? told.name
      const project = path.join(scratch, folder && !folderNameFault(folder) ? folder : 'project')
      await writeProject(project, plan, targetOptionsOf(run, {}), () => Promise.resolve())
      if (request.keep) result.path = project
      for (const warning of run.warnings) outer.services.log.warn(warning)
      await exercise(suite, {run, template, answers: told.answers, plan, project}, result)
    })
  } catch (error) {
    if (!isX402Error(error) || error.exitCode === EXIT.cancelled || error.exitCode === EXIT.consent) throw error
    result.problems.push(...(error.problems ?? [toProblem(error)]))
  } finally {
    if (result.path === undefined) removeTree(scratch)
  }
  return {...result, passed: result.problems.length === 0, seconds: Math.round(performance.now() - started) / 1000}
}

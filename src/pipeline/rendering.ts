import {RECORD_FILE} from '../project/record.js'
import {type TargetOptions, writeProject} from '../project/writer.js'
import {failure, isX402Error} from '../system/errors.js'
import {createPacer} from '../system/pacer.js'
import {guardPlan} from '../template/guard.js'
import type {Answers, Awaitable, Expression, Template} from '../template/model.js'
import type {Plan} from '../template/plan.js'
import type {PostInput} from './contract.js'
import type {Run} from './run.js'

export async function inStage<Result>(stage: string, work: () => Awaitable<Result>): Promise<Result> {
  try {
    return await work()
  } catch (error) {
    if (isX402Error(error)) error.stage ??= stage
    throw error
  }
}

export async function applicable<T>(expressions: Expression<T | undefined>[] = [], answers: Answers): Promise<T[]> {
  const values: (T | undefined)[] = []
  for (const expression of expressions) values.push(await expression.evaluate(answers))
  return values.filter((value) => value !== undefined)
}

export async function renderPlan({driver, services}: Run, template: Template, answers: Answers): Promise<Plan> {
  const plan = await driver.first('render', {template, answers}, () =>
    failure({code: 'internal-error', message: 'No plugin rendered the template.', fix: 'Reinstall x402.'}),
  )
  const {files} = guardPlan(plan, services.limits, services.log.warn)
  // A template made from a project may still hold that project's record.
  return {files: files.filter((file) => file.path.split('/', 1)[0]?.toLowerCase() !== RECORD_FILE)}
}

/** Writes a plan and runs the post stage on it; a failure in either leaves the target as it was. */
export function publishProject(
  {driver, services}: Run,
  plan: Plan,
  options: TargetOptions,
  post: Omit<PostInput, 'isNewFolder' | 'onRollback'>,
): Promise<void> {
  return inStage('write', () =>
    writeProject(post.path, plan, options, async (isNewFolder, onRollback) => {
      await driver.post({...post, isNewFolder, onRollback})
      // The last moment at which Ctrl+C takes everything back.
      await createPacer(services.signal).pause()
    }),
  )
}

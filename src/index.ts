import type {CreateResult} from './pipeline/create.js'
import type {InfoResult} from './pipeline/info.js'
import type {Installation} from './pipeline/installation.js'
import type {ListResult} from './pipeline/list.js'
import type {CreateRequest, ListRequest, TemplateRequest, TestRequest, UpdateRequest} from './pipeline/requests.js'
import type {TestResult} from './pipeline/test/index.js'
import type {UpdateResult} from './pipeline/update/index.js'
import type {ValidateResult} from './pipeline/validate.js'
import {packageRoot} from './system/package-root.js'

export type * from './pipeline/contract.js'
export type * from './pipeline/frontend.js'
export type * from './template/model.js'
export type * from './template/plan.js'
export type {CreateRequest, CreateResult, InfoResult, ListRequest, ListResult, TemplateRequest, ValidateResult}
export type {TestRequest, TestResult, UpdateRequest, UpdateResult}
export type {ProjectRecord, TemplateOrigin} from './project/record.js'
export type * from './system/cache/types.js'
export type * from './system/http/types.js'
export type {Verdict} from './template/answers.js'
export {EXIT, isX402Error, type Problem, X402Error} from './system/errors.js'

/** The same folders, config and installed plugins as the command line has. */
async function loadInstallation(): Promise<Installation> {
  const [{Config}, {installationOf}] = await Promise.all([import('@oclif/core'), import('./pipeline/installation.js')])
  return installationOf(await Config.load({root: packageRoot()}))
}

/** Makes a project, as `x402 create --json` does. Rejects with an X402Error, and then has left the target as it was. */
export async function create(request: CreateRequest): Promise<CreateResult> {
  return (await import('./pipeline/create.js')).createProject(await loadInstallation(), request)
}

/** Finds templates. A source that fails costs a warning in the result. */
export async function list(request: ListRequest = {}): Promise<ListResult> {
  return (await import('./pipeline/list.js')).listTemplates(await loadInstallation(), request)
}

/** Checks a template. One with problems resolves with `valid: false`; one that cannot be found rejects. */
export async function validate(request: TemplateRequest = {}): Promise<ValidateResult> {
  return (await import('./pipeline/validate.js')).validateTemplate(await loadInstallation(), request)
}

/** Reads a template's metadata, questions and commands. */
export async function info(request: TemplateRequest): Promise<InfoResult> {
  return (await import('./pipeline/info.js')).describeTemplate(await loadInstallation(), request)
}

/** Merges the template's newer version into a project. Conflicts are in the result; they do not reject. */
export async function update(request: UpdateRequest = {}): Promise<UpdateResult> {
  return (await import('./pipeline/update/index.js')).updateProject(await loadInstallation(), request)
}

/** Generates and checks a template's cases. Failures are in the result; they do not reject. */
export async function test(request: TestRequest = {}): Promise<TestResult> {
  return (await import('./pipeline/test/index.js')).testTemplate(await loadInstallation(), request)
}

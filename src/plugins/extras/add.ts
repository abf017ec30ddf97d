import type {Services} from '../../pipeline/contract.js'
import {usageError} from '../../system/errors.js'
import type {Template} from '../../template/model.js'
import type {Plan, PlannedFile} from '../../template/plan.js'
import {findRecipe} from './ci-recipes.js'
import {findCiService} from './ci-services.js'
import {findIgnoreLists, withIgnoreLists} from './gitignore.js'
import {fillLicence, findLicence, hasOtherBlanks, licenceText, needsHolder} from './licence.js'
import {type PlannedProject, viewOf} from './planned.js'

const LICENCE_FILE =
  /^((un)?licen[cs]es?|copying)($|\/|\.(md|txt|rst|adoc|markdown|html|lesser)$|[-_](?!.*\.[a-z]+$)|[-_].*\.(md|txt)$)/i
const GITIGNORE = '.gitignore'

interface Job {
  project: PlannedProject
  template: Template
  services: Services
}

/** Whether the template has such a file already. That one stays, and the user is told. */
function isTaken({project, services}: Job, pattern: RegExp, wanted: string): boolean {
  const own = project.paths.find((path) => pattern.test(path))
  if (own) services.log.warn(`The template has its own ${own}, which is kept: ${wanted} was not added.`)
  return own !== undefined
}

function licenceFile(typed: string, job: Job): PlannedFile | undefined {
  const {options} = job.services
  const id = findLicence(typed)
  if (isTaken(job, LICENCE_FILE, `the licence ${id}`)) return undefined
  const text = licenceText(id)
  if (hasOtherBlanks(text))
    job.services.log.warn(`The notice at the top of LICENSE (${id}) has blanks for you to fill in.`)
  if (!needsHolder(text)) return {path: 'LICENSE', contents: text}
  const holder = options.author ?? job.template.extras?.author ?? options.gitIdentity().name
  if (holder?.trim()) return {path: 'LICENSE', contents: fillLicence(text, holder, options.clock.getFullYear())}
  throw usageError({
    code: 'missing-author',
    message: `The licence ${id} names who holds the copyright, and there is no author to put there.`,
    fix: "Add --author NAME, or set git's user.name.",
  })
}

function ciFile(typed: string, job: Job): PlannedFile | undefined {
  const {path, pattern, write} = findCiService(typed)
  if (isTaken(job, pattern, `a file for ${typed}`)) return undefined
  const recipe = findRecipe(job.project, job.template.metadata.language)
  if (recipe) return {path, contents: write(recipe)}
  const message = `${path} cannot be written: nothing tells how this project is built.`
  if (job.services.options.ci === undefined) {
    job.services.log.warn(message)
    return undefined
  }
  throw usageError({
    code: 'unknown-language',
    message,
    fix: 'Leave out --ci. It knows projects in JavaScript, TypeScript, Python, Rust, Go, Java, C and C++, by a file at their top such as package.json, pyproject.toml, Cargo.toml, go.mod, pom.xml or CMakeLists.txt.',
  })
}

function ignoreFile(typed: string, job: Job): PlannedFile | undefined {
  const own = job.project.read(GITIGNORE)
  // The template's wish for a list yields to its own file; the user's is added to that file.
  if (job.project.has(GITIGNORE) && job.services.options.gitignore === undefined) return undefined
  if (own === undefined && isTaken(job, /^\.gitignore($|\/)/i, `the list for ${typed}`)) return undefined
  return {path: GITIGNORE, contents: withIgnoreLists(own ?? '', findIgnoreLists(typed))}
}

/** The plan with the files that the flags, or else the template, ask for. */
export function addExtras(plan: Plan, template: Template, services: Services): Plan {
  const {extras = {}} = template
  const {license = extras.license, ci = extras.ci, gitignore = extras.gitignore} = services.options
  const job = {project: viewOf(plan, services.limits), template, services}
  const added = [
    license === undefined ? undefined : licenceFile(license, job),
    ci === undefined ? undefined : ciFile(ci, job),
    gitignore === undefined ? undefined : ignoreFile(gitignore, job),
  ].filter((file) => file !== undefined)
  return {...plan, files: [...plan.files.filter(({path}) => !added.some((file) => file.path === path)), ...added]}
}

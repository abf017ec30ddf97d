import fs from 'node:fs'
import path from 'node:path'
import type {Services, ValidateInput} from '../../../pipeline/contract.js'
import {
  isX402Error,
  type Location,
  type Problem,
  templateError,
  throwOnErrors,
  toProblem,
} from '../../../system/errors.js'
import type {Question, Template} from '../../../template/model.js'
import {refusePlainFolder} from '../recorded-folder.js'
import type {Place} from './files.js'
import {locateTemplates, nameWithin} from './locate.js'
import {readTemplate} from './template.js'
import {BUILT_INS, NAME_QUESTION} from './variables.js'

const SUB_TEMPLATE = 'sub_template'

/** Shared manifests report the same fault for each template under them. */
function distinct(problems: Problem[]): Problem[] {
  return [
    ...new Map(problems.map((problem) => [`${problem.file}:${problem.line}:${problem.message}`, problem])).values(),
  ]
}

/** All the templates as one, for `validate` and `info`, which have nobody to choose between them. */
async function readOverview(
  place: Place,
  choice: Question,
  problems: Problem[],
  services: Services,
): Promise<Template> {
  const questions: Question[] = [choice, NAME_QUESTION]
  const commands: NonNullable<Template['commands']> = []
  const inspections: (() => Promise<Problem[]>)[] = []
  for (const name of choice.choices?.map(({value}) => String(value)) ?? []) {
    const rebase = <At extends Location>(at: At): At => ({...at, file: path.posix.join(name, at.file ?? '')})
    try {
      const template = await readTemplate({...place, root: path.join(place.root, name)}, services)
      for (const question of template.questions.filter((it) => it !== NAME_QUESTION)) {
        const when: Question['when'] = {
          source: `${SUB_TEMPLATE} == "${name}"${question.when ? ` && (${question.when.source})` : ''}`,
          evaluate: (answers) => answers[SUB_TEMPLATE] === name && (question.when?.evaluate(answers) ?? true),
        }
        questions.push({...question, when, locate: () => rebase(question.locate?.() ?? {})})
      }
      commands.push(...(template.commands ?? []).map((it) => ({...it, source: `${name}/${it.source}`})))
      problems.push(...(template.problems ?? []).map(rebase))
      inspections.push(async () => ((await template.inspect?.()) ?? []).map(rebase))
    } catch (error) {
      if (!isX402Error(error)) throw error
      problems.push(rebase(toProblem(error)))
    }
  }
  // `info` stops at an error, and one template's fault should not hide the others.
  const severityOf = (problem: Problem): Problem['severity'] =>
    services.options.purpose === 'info' ? 'warning' : problem.severity
  return {
    format: 'cargo-generate',
    root: place.root,
    metadata: {name: path.basename(place.root)},
    questions,
    nameQuestion: NAME_QUESTION.name,
    builtIns: BUILT_INS,
    commands,
    problems: distinct(problems).map((problem) => ({...problem, severity: severityOf(problem)})),
    inspect: async () => distinct((await Promise.all(inspections.map((inspect) => inspect()))).flat()),
  }
}

/** The template that a download holds; where it holds several, the one that the user picks. */
export async function readCargoTemplate(input: ValidateInput, services: Services): Promise<Template> {
  const place: Place = {root: fs.realpathSync.native(input.path), boundary: fs.realpathSync.native(input.root)}
  const {folders, problems} = await locateTemplates(place, services.limits)
  const names = folders.map((folder) => nameWithin(place.root, folder))
  const [first] = names
  const read = (name: string): Promise<Template> => {
    const root = path.join(place.root, name)
    refusePlainFolder({...input, path: root}, services)
    return readTemplate({...place, root}, services)
  }
  if (first !== undefined && names.length === 1 && problems.length === 0) return read(first)

  const choice: Question = {
    name: SUB_TEMPLATE,
    type: 'enum',
    prompt: 'Which template?',
    choices: names.map((value) => ({value})),
    default: first,
  }
  if (services.options.purpose !== 'create') return readOverview(place, choice, problems, services)
  if (first === undefined) throwOnErrors(problems, templateError)
  // One broken entry of a list leaves the others usable.
  for (const {message} of problems) services.log.warn(message)
  return read((await services.ask(choice)) as string)
}

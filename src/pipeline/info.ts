import type {TemplateOrigin} from '../project/record.js'
import {oneLine} from '../template/invocation.js'
import type {Metadata, Question} from '../template/model.js'
import type {Installation} from './installation.js'
import {readTemplate} from './read-template.js'
import type {TemplateRequest} from './requests.js'
import {withRun} from './run.js'

/** A question as data: conditions and computed defaults are as their author wrote them. */
export interface QuestionInfo extends Omit<
  Question,
  'when' | 'computedDefault' | 'computedChoices' | 'rule' | 'locate'
> {
  when?: string
}

export interface InfoResult extends Metadata {
  format: string
  template: TemplateOrigin
  questions: QuestionInfo[]
  commands: string[]
  warnings: string[]
}

function describeQuestion(question: Question): QuestionInfo {
  const {name, type, prompt, choices, pattern, patternHint, min, max, integer} = question
  const shownDefault = type === 'secret' ? undefined : (question.computedDefault?.source ?? question.default)
  const when = question.when?.source
  return {name, type, prompt, default: shownDefault, when, choices, pattern, patternHint, min, max, integer}
}

export function describeTemplate(installation: Installation, request: TemplateRequest): Promise<InfoResult> {
  return withRun(installation, 'info', request, async (run) => {
    const {template, origin} = await readTemplate(run, request)
    return {
      ...template.metadata,
      format: template.format,
      template: origin,
      questions: template.questions.map(describeQuestion),
      commands: (template.commands ?? []).map(({source}) => oneLine(source)),
      warnings: run.warnings,
    }
  })
}

import type {Answers, Question, Value} from '../template/model.js'
import type {Callbacks} from './requests.js'

/** Lets `supplyVariable` stand in for the default of a question that has none. */
export function withSuppliedDefault(question: Question, {supplyVariable}: Callbacks): Question {
  if (!supplyVariable || question.default !== undefined || question.computedDefault) return question
  // Undefined leaves the question open, as having no default does.
  const evaluate = async (): Promise<Value> => (await supplyVariable(question.name)) as Value
  return {...question, computedDefault: {source: 'supplyVariable', evaluate}}
}

export async function changeAnswers(answers: Answers, {changeVariables}: Callbacks): Promise<Answers> {
  const copy = {...answers}
  return (await changeVariables?.(copy)) ?? copy
}

import type {Plugin} from '../pipeline/contract.js'
import {completeAnswers} from '../template/questionnaire.js'

export const promptPlugin: Plugin = {
  name: 'x402:prompt',
  prompt: ({template: {questions, nameQuestion}, answers}, {limits, options, ask}) =>
    completeAnswers(answers, {questions, nameQuestion, limits, ask: options.interactive ? ask : undefined}),
}

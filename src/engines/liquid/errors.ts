import {type Location, templateError, type X402Error} from '../../system/errors.js'
import {didYouMean} from '../../system/nearest.js'

export const RAW_ADVICE = 'put it between {% raw %} and {% endraw %}'

export function syntaxError(reason: string, at: Location = {}): X402Error {
  return templateError({
    code: 'template-syntax',
    message: `This is not valid Liquid: ${reason}.`,
    fix: `Correct the tag. If it is meant as plain text, ${RAW_ADVICE}.`,
    ...at,
  })
}

export function unknownName(kind: 'filter' | 'tag', name: string, known: string[], at: Location = {}): X402Error {
  return templateError({
    code: `unknown-${kind}`,
    message: `There is no ${kind} named "${name}".`,
    fix: `${didYouMean(name, known)}If it is meant as plain text, ${RAW_ADVICE}.`,
    ...at,
  })
}

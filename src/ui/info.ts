import type {InfoResult, QuestionInfo} from '../pipeline/info.js'
import {Output} from './output.js'

function showQuestion(out: Output, question: QuestionInfo): void {
  const {name, type, prompt, choices, pattern, patternHint, min, max, when} = question
  const fallback = question.default === undefined ? 'no default' : `default ${JSON.stringify(question.default)}`
  out.prose('  ', ['cyan', name], ['dim', `  ${type}, ${fallback}`])
  const details = [
    prompt,
    choices && `Choices: ${choices.map(({value, label}) => (label ? `${value} (${label})` : value)).join(', ')}`,
    pattern && `Must be ${patternHint ?? `text that matches ${pattern}`}`,
    min !== undefined && `At least ${min}`,
    max !== undefined && `At most ${max}`,
    when && `Asked when ${when}`,
  ]
  for (const detail of details) if (detail) out.prose(`      ${detail}`)
}

export function showInfo(info: InfoResult): void {
  const out = new Output(process.stdout)
  out.line(['bold', info.name], info.version ? ` ${info.version}` : '')
  if (info.description) out.prose(info.description)
  out.line()
  const facts = {
    Format: info.format,
    Source: info.template.source,
    Commit: info.template.commit,
    Language: info.language,
    Tags: info.tags?.join(', '),
    Authors: info.authors?.join(', '),
    Repository: info.repository,
  }
  for (const [label, value] of Object.entries(facts)) if (value) out.line(['dim', label.padEnd(12)], value)
  out.line()
  out.line(['bold', 'Questions'], info.questions.length > 0 ? '' : ': none')
  for (const question of info.questions) showQuestion(out, question)
  out.line()
  out.line(['bold', 'Commands it would ask to run'], info.commands.length > 0 ? '' : ': none')
  for (const command of info.commands) out.line(`  ${command}`)
}

import {inspect} from 'node:util'
import type {ValidateResult} from '../pipeline/validate.js'
import type {Problem, X402Error} from '../system/errors.js'
import {plural} from '../system/text.js'
import {Output} from './output.js'

const LONGEST_QUOTE = 160

export function showProblem(out: Output, problem: Problem & {sourceLine?: string}, by = ''): void {
  const {severity, code, message, fix, file, line, sourceLine} = problem
  const label = severity === 'error' ? (['red', 'Error'] as const) : (['yellow', 'Warning'] as const)
  out.prose(label, ': ', ['bold', message], ['dim', ` [${code}${by}]`])
  if (file !== undefined) out.line('  at ', ['cyan', line === undefined ? file : `${file}:${line}`])
  if (sourceLine?.trim()) {
    const quote = sourceLine.length > LONGEST_QUOTE ? `${sourceLine.slice(0, LONGEST_QUOTE)}…` : sourceLine
    out.line(['dim', `  ${line} | `], quote)
  }
  out.prose('  ', ['green', 'Fix'], `: ${fix}`)
}

export function showError(error: X402Error, verbose: boolean): void {
  const out = new Output(process.stderr)
  if (error.code === 'cancelled') return out.line(error.message)
  const {code, message, fix, file, line, sourceLine, plugin, stage} = error
  const by = plugin && !plugin.startsWith('x402:') ? `, from the plugin ${plugin} in ${stage}` : ''
  showProblem(out, {severity: 'error', code, message, fix, file, line, sourceLine}, by)
  for (const problem of error.problems?.slice(1) ?? []) showProblem(out, problem)
  if (verbose) showStack(error)
}

export function showStack(error: X402Error): void {
  const deepest = error.cause ?? error
  // Only the frames: a foreign error's properties may hold a request with its token.
  const frames = deepest instanceof Error ? (deepest.stack ?? '').split('\n') : [inspect(deepest)]
  new Output(process.stderr).line(['dim', frames.filter((line) => /^\s+at /.test(line)).join('\n')])
}

export function errorJson({code, message, fix, stage, plugin, file, line, problems}: X402Error): unknown {
  return {error: {code, message, fix, stage, plugin, file, line, problems}}
}

export function showValidation({valid, format, problems}: ValidateResult): void {
  const out = new Output(process.stdout)
  for (const problem of problems) {
    showProblem(out, problem)
    out.line()
  }
  const errors = problems.filter(({severity}) => severity === 'error').length
  const counts =
    problems.length === 0 ? '' : `: ${plural(errors, 'error')}, ${plural(problems.length - errors, 'warning')}`
  const subject = format ? `The ${format} template` : 'The template'
  out.line([valid ? 'green' : 'red', `${subject} is ${valid ? 'valid' : 'not valid'}`], `${counts}.`)
}

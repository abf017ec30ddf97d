import path from 'node:path'
import {split} from 'shlex'
import {hasTags} from '../../../engines/source.js'
import type {KeyPath} from '../../../system/documents/document.js'
import {messageOf, templateError} from '../../../system/errors.js'
import {describeInvocation} from '../../../template/invocation.js'
import type {Expression, Invocation, Variables} from '../../../template/model.js'
import {findShellSyntax, isScriptArgument, isShellOperator} from '../shell-code.js'
import type {Snippet} from './expressions.js'
import type {Fault, Manifest} from './manifest.js'
import type {Reader} from './parameters.js'
import {commandSchema, conditionalStepSchema} from './schema.js'

const TAG_IN_SCRIPT: Fault = {
  code: 'tag-in-script',
  message: 'This argument is run as code, so an answer put into it could run as code too.',
  fix: 'Pass the value with env = { NAME = "{{ name }}" }, and let the script read the variable NAME.',
}

const CWD_OUTSIDE: Fault = {
  code: 'cwd-outside-project',
  message: 'The cwd of a command leads outside the project.',
  fix: 'Name a folder relative to the project, such as cwd = "web".',
}

function shellSyntax(found: string): Fault {
  return {
    code: 'shell-syntax',
    message: `No shell reads a command, so ${JSON.stringify(found)} would not do what it does in one.`,
    fix: 'Write one [[commands]] for each program, with env and cwd. For a real shell, write run = ["sh", "-c", "..."].',
  }
}

function leavesProject(cwd: string): boolean {
  return /^[a-z]:|^[/\\]/i.test(cwd) || path.win32.normalize(cwd).split('\\')[0] === '..'
}

function splitLine(line: string): string[] | Fault {
  if (hasTags(line)) {
    return {
      code: 'tag-in-command-line',
      message: 'A command that is written as one string cannot hold tags.',
      fix: 'Write it as a list, so that an answer stays one argument: run = ["npm", "install", "{{ name }}"].',
    }
  }
  const found = findShellSyntax(line)
  if (found) return shellSyntax(found)
  const fix = 'Write it as a list, such as run = ["npm", "install"].'
  try {
    const argv = split(line)
    return argv[0] ? argv : {code: 'invalid-value', message: 'The command names no program.', fix}
  } catch (error) {
    return {code: 'invalid-value', message: `The command cannot be split into arguments: ${messageOf(error)}`, fix}
  }
}

function readArguments(manifest: Manifest, at: KeyPath): string[] {
  const line = manifest.text(at)
  if (line !== undefined) {
    const result = splitLine(line)
    if (Array.isArray(result)) return result
    manifest.report(at, result)
    return []
  }
  const argv = manifest.texts(at)
  for (const [index, argument] of argv.entries()) {
    if (hasTags(argument) && isScriptArgument(argv, index)) manifest.report([...at, index], TAG_IN_SCRIPT)
    if (isShellOperator(argument) && !isScriptArgument(argv, index))
      manifest.report([...at, index], shellSyntax(argument))
  }
  return argv
}

function withCondition(source: string, when?: Snippet<boolean>): string {
  return when ? `${source} (when ${when.source})` : source
}

export function readCommand(
  {manifest, expressions, scope}: Reader,
  at: KeyPath,
  schema = commandSchema(),
  sharedEnv: Record<string, string> = {},
): Expression<Invocation | undefined> {
  const [runAt, cwdAt] = [at.concat('run'), at.concat('cwd')]
  const written = manifest.check(at, schema) ? readArguments(manifest, runAt) : []
  const args = written.map((argument, index) => expressions.text([...runAt, index], argument))
  const env = manifest.keys([...at, 'env']).map((name) => [name, expressions.text([...at, 'env', name])] as const)
  const folder = expressions.text(cwdAt)
  const when = expressions.condition(at)
  if (leavesProject(folder.source)) manifest.report(cwdAt, CWD_OUTSIDE)

  const evaluate = async (variables: Variables): Promise<Invocation | undefined> => {
    if (when && !(await when.evaluate(variables))) return undefined
    const argv: string[] = []
    for (const argument of args) {
      const text = await argument.evaluate(variables)
      // `{% if x %}--flag{% endif %}` is no argument at all when it does not apply.
      if (text === '' && argv.length > 0 && argument.source.includes('{%')) continue
      argv.push(text)
      // Again, since an answer may have named the program or its option.
      if (hasTags(argument.source) && isScriptArgument(argv, argv.length - 1)) {
        throw templateError({...TAG_IN_SCRIPT, ...manifest.locate(runAt)})
      }
    }
    const cwd = await folder.evaluate(variables)
    if (leavesProject(cwd)) throw templateError({...CWD_OUTSIDE, ...manifest.locate(cwdAt)})
    const values = await Promise.all(env.map(async ([name, value]) => [name, await value.evaluate(variables)] as const))
    const settings = [...Object.entries(sharedEnv), ...values]
    return {argv, ...(cwd ? {cwd} : {}), ...(settings.length > 0 ? {env: Object.fromEntries(settings)} : {})}
  }
  // `test` asks for consent to this text, so it shows all that decides what runs.
  const writtenEnv = {...sharedEnv, ...Object.fromEntries(env.map(([name, {source}]) => [name, source]))}
  const source = describeInvocation({argv: written, env: writtenEnv, cwd: folder.source})
  return scope.afterAsking({source: withCondition(source, when), evaluate})
}

export function readCommands(reader: Reader): Expression<Invocation | undefined>[] {
  return reader.manifest.items(['commands']).map((at) => readCommand(reader, at))
}

export function readNextSteps({manifest, expressions, scope}: Reader): Expression<string | undefined>[] {
  return manifest.items(['next', 'steps']).map((at) => {
    const isPlain = manifest.text(at) !== undefined
    if (!isPlain) manifest.check(at, conditionalStepSchema())
    const text = expressions.text(isPlain ? at : [...at, 'text'])
    const when = expressions.condition(at)
    const evaluate = async (variables: Variables): Promise<string | undefined> =>
      when && !(await when.evaluate(variables)) ? undefined : (await text.evaluate(variables)) || undefined
    return scope.afterAsking({source: withCondition(text.source, when), evaluate})
  })
}

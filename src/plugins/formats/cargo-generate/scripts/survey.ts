import {inspectRhai, type ModuleCall, parseRhai} from '../../../../engines/rhai/index.js'
import type {Location, Problem} from '../../../../system/errors.js'
import type {Limits} from '../../../../system/limits.js'
import {problemsOf} from '../../../../template/inspect.js'
import {oneLine} from '../../../../template/invocation.js'
import {missingScript, moduleFile, readSource} from './source.js'

/** A script's name or a condition's text, and where it stands. */
export interface Mention {
  text: string
  at: Location
}

export interface Survey {
  problems: Problem[]
  /** Each after its file and line, with `…` for what is only known when the script runs. */
  commands: string[]
  /** The variables that scripts set. */
  sets: string[]
  /** Every word that might name a variable: a script can hand a name around before it reads it. */
  words: string[]
}

function describeCommand({args, lists}: ModuleCall): string {
  const words = args.length > 1 ? [args[0], ...(lists[1] ?? [undefined])] : args
  return oneLine(words.map((word) => word ?? '…').join(' '))
}

/** Parses the scripts, all that they import, and the conditions. Nothing is run. */
export function surveyRhai(root: string, scripts: Mention[], conditions: Mention[], limits: Limits): Survey {
  const survey: Survey = {problems: [], commands: [], sets: [], words: []}
  const seen = new Set<string>()
  const pending = [...scripts]
  const noteWords = (text: string): void => {
    survey.words = survey.words.concat(text.match(/[\p{L}\p{N}_-]+/gu) ?? [])
  }

  const read = ({text: name, at}: Mention): Problem[] => {
    const source = readSource(root, name, limits)
    if (!source) throw missingScript(name, at)
    const {file, text} = source
    if (seen.has(file)) return []
    seen.add(file)
    noteWords(text)
    const {calls, imports} = inspectRhai(parseRhai(text, file, limits))
    for (const {path, line} of imports) pending.push({text: moduleFile(path), at: {file, line}})
    for (const call of calls) {
      if (call.name === 'system::command') survey.commands.push(`${file}:${call.line}: ${describeCommand(call)}`)
      if (call.name === 'variable::set' && call.args[0]) survey.sets.push(call.args[0])
    }
    return []
  }

  for (const script of pending)
    survey.problems.push(...problemsOf(() => read(script)).map((it) => (it.file ? it : {...it, ...script.at})))
  for (const {text, at} of conditions) {
    const faults = problemsOf(() => {
      survey.words.push(...inspectRhai(parseRhai(text, at.file ?? '', limits)).variables.map(({name}) => name))
      return []
    })
    survey.problems.push(...faults.map((it) => ({...it, ...at})))
  }
  return survey
}

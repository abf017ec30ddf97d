import fs from 'node:fs'
import path from 'node:path'
import {statOf} from './paths.js'
import {type ProcessOptions, type ProcessResult, runProcess} from './process.js'

/** A relative entry, such as `.` or `node_modules/.bin`, would find a template's files when we work among them. */
function absolutePathEntries(): string[] {
  return (process.env.PATH ?? '/usr/bin:/bin')
    .split(path.delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .filter((folder) => path.isAbsolute(folder))
}

function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK)
    return statOf(file)?.isFile() === true
  } catch {
    return false
  }
}

/** The absolute path of an installed program. Windows would look in the working folder first; this never does. */
export function findProgram(name: string): string | undefined {
  const endings = process.platform === 'win32' ? ['.exe', '.cmd'] : ['']
  return absolutePathEntries()
    .flatMap((folder) => endings.map((ending) => path.join(folder, name + ending)))
    .find(isProgram)
}

/** Runs a program that we start on our own account, so without consent. Rejects with `ENOENT` if it is not installed. */
export async function runInstalled(argv: readonly string[], options: ProcessOptions = {}): Promise<ProcessResult> {
  const [name = '', ...args] = argv
  const program = findProgram(name)
  if (program === undefined) throw Object.assign(new Error(`${name} is not installed`), {code: 'ENOENT'})
  const PATH = absolutePathEntries().join(path.delimiter)
  return runProcess([program, ...args], {...options, env: {PATH, ...options.env}})
}

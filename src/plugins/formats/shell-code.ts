/** Programs that take source code as an argument, each with the option that brings it. */
const INTERPRETERS: [program: RegExp, option: RegExp][] = [
  [/^(a|ba|c|da|fi|k|mk|tc|z)?sh$|^(nu|su)$/, /^(-[a-zA-Z]*c[a-zA-Z]*|--commands?)$/],
  [/^(python|pypy|py)[\d.]*$/, /^-[a-zA-Z]*c$/],
  [/^(node|nodejs|bun|tsx|deno)$/, /^(-e|-p|-pe|--eval|--print|eval)$/],
  [/^(perl|ruby|lua|osascript)$/, /^-[a-zA-Z]*[eE]$/],
  [/^php$/, /^-r$/],
  [/^(npx|npm|pnpm)$/, /^(-c|--call|--shell-mode)$/],
  [/^env$/, /^(-S|--split-string)$/],
]

const TAKE_OPTIONS_ANYWHERE = /^(npm|pnpm|su)$/

/** Each word is judged by all those before it, so beyond this many a word counts as code unseen. */
const MOST_JUDGED_WORDS = 500

function programName(argument: string): string {
  return (argument.split(/[/\\]/).at(-1) ?? '').toLowerCase().replace(/\.(exe|cmd)$/, '')
}

/** Whether a script file or a module has been named, after which options are its own and not the interpreter's. */
function hasOperand(args: string[]): boolean {
  return args.some(
    (it, index) => !/^[-+]/.test(it) && (args[index - 1] === '-m' || !/^[-+]/.test(args[index - 1] ?? '')),
  )
}

function isScriptOf(program: string, between: string[], argument: string): boolean {
  // These join all that follows into one line of code.
  if (program === 'cmd') return [...between, argument].some((it) => /^\/[ckr]/i.test(it))
  if (program === 'powershell' || program === 'pwsh') return !between.some((it) => /^-f(ile)?$/i.test(it))
  const option = INTERPRETERS.find(([name]) => name.test(program))?.[1]
  if (!option) return false
  const start = between.findIndex((it) => option.test(it))
  if (!TAKE_OPTIONS_ANYWHERE.test(program) && hasOperand(start < 0 ? between : between.slice(0, start))) return false
  // Joined to its option, as in `--eval=CODE` and `-cCODE`.
  const joined = /^(--[a-z-]+)=/.exec(argument)?.[1] ?? /^-[a-zA-Z]/.exec(argument)?.[0]
  if (start < 0) return joined !== undefined && option.test(joined)
  if (option.test(between.at(-1) ?? '')) return true
  // More options may stand before the script. What follows the script is only handed to it.
  const isOption = (it: string, index: number): boolean =>
    index <= start || /^[-+]/.test(it) || /^[-+][a-z]*o$/i.test(between[index - 1] ?? '')
  return between.every(isOption)
}

/** Whether `argv[index]` will be read as code, also by a program that another starts, as in `sudo sh -c CODE`. */
export function isScriptArgument(argv: readonly string[], index: number): boolean {
  if (index > MOST_JUDGED_WORDS) return true
  const before = argv.slice(0, index)
  if (index > 0 && programName(argv[0] ?? '') === 'ssh') return true
  return before.some((it, at) => isScriptOf(programName(it), before.slice(at + 1), argv[index] ?? ''))
}

/** The first thing in a command line that only a shell would understand. */
export function findShellSyntax(line: string): string | undefined {
  const unquoted = line.trim().replaceAll(/\\.|'[^']*'|"(?:\\.|[^"\\])*"/gs, '_')
  return /^\w+=|&&|\|\||[|&;<>`\n]|\$[({]?(?=[\w({])/.exec(unquoted)?.[0]
}

export function isShellOperator(argument: string): boolean {
  return /^(&&|\|\|?|>>?|<|2>&1)$/.test(argument)
}

/** The arguments that are ours: those after `--` belong to another program. */
export function ownArguments(argv: readonly string[]): string[] {
  const end = argv.indexOf('--')
  return argv.slice(0, end === -1 ? undefined : end)
}

/** Read before parsing, because a bad flag has to be reported as JSON too. */
export function wantsJson(argv: readonly string[]): boolean {
  return ownArguments(argv).includes('--json') || process.env.X402_CONTENT_TYPE?.toLowerCase() === 'json'
}

export function isVerboseFlag(argument: string): boolean {
  return /^(-v+|--verbose)$/.test(argument)
}

export function verbosityOf(argv: readonly string[]): number {
  return ownArguments(argv)
    .filter(isVerboseFlag)
    .reduce((count, flag) => count + (flag === '--verbose' ? 1 : flag.length - 1), 0)
}

/** oclif wants the command first, but people write `x402 --json create` too. */
export function withCommandFirst(argv: readonly string[]): string[] {
  const start = argv.findIndex((argument) => argument !== '--json' && !isVerboseFlag(argument))
  if (start === -1) return ['--help', ...argv]
  return [...argv.slice(start, start + 1), ...argv.slice(0, start), ...argv.slice(start + 1)]
}

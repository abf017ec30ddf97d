import {type Location, usageError} from '../../../system/errors.js'

export interface BoundScript {
  script: string
  /** The answers that the script refers to. */
  env: Record<string, string>
}

const TOKENS = /\{\{([^{}'"()\\\n]*)\}\}|\$\(|[^]/g
const HARMLESS = /^[\p{L}\p{N}_@+:,./-]*$/u

/** Signs that a command reads its own text as code again, or quotes in a way that `refer` does not follow. */
const REREADS = [
  /(?<![\w.-])(eval|trap|alias|let|case|ssh|su|watch|[gm]?awk|sed|cmd|pwsh|powershell|(a|ba|c|da|fi|k|z)?sh)(?![\w.-])/,
  /(?<![\w.-])(node|bun|deno|tsx|python[\d.]*|perl|ruby|php|lua|npx)\s([^|;&\n]{0,200}\s)?(-[a-z]*[cepr]|--eval|--print|--call|eval)\b/,
  /\|\s*(node|python[\d.]*|perl|ruby|php|\$)/,
  /<<|`|\(\(|\[\[|\$['[]|\$\{(?!\w+\}|\{)|[$\\]\{\{/,
]

/** Puts a quoted reference to an environment variable in the place of each answer. */
function refer(command: string, answers: ReadonlyMap<string, string>): BoundScript {
  const env: Record<string, string> = {}
  const names = [...answers.keys()]
  const open: string[] = []
  let isEscaped = false
  const script = command.replaceAll(TOKENS, (token, name: string | undefined, offset: number) => {
    const inside = open.at(-1)
    const answer = name === undefined ? undefined : answers.get(name)
    if (name !== undefined && answer !== undefined) {
      const variable = `X402_ANSWER_${names.indexOf(name)}`
      env[variable] = answer
      if (inside === '"') return `\${${variable}}`
      if (inside === "'") return `'"\${${variable}}"'`
      // An empty answer outside quotes is no argument at all.
      return `\${${variable}:+"\${${variable}}"}`
    }
    if (isEscaped) isEscaped = false
    else if (inside === "'" || inside === '#') {
      if (token === (inside === '#' ? '\n' : "'")) open.pop()
    } else if (token === '\\') isEscaped = true
    else if (token === '$(') open.push('(')
    else if (inside === '"') {
      if (token === '"') open.pop()
    } else if (token === ')') open.pop()
    else if (`'"(`.includes(token) || (token === '#' && /[\s;&|(]/.test(command[offset - 1] ?? ' '))) open.push(token)
    return token
  })
  return {script, env}
}

/** Gives a shell line its `{{answers}}` in such a way that none of them can become syntax. */
export function bindAnswers(command: string, answers: ReadonlyMap<string, string>, at: Location): BoundScript {
  if (!REREADS.some((sign) => sign.test(command))) return refer(command, answers)
  const script = command.replaceAll(TOKENS, (token, name: string | undefined) => {
    const answer = name === undefined ? undefined : answers.get(name)
    if (answer === undefined || HARMLESS.test(answer)) return answer ?? token
    throw usageError({
      code: 'unsafe-answer',
      message: `A command of the template could run the answer to ${name} as code.`,
      fix: 'Give an answer made of letters, digits and _ @ + : , . / - only, or take it out of that command.',
      ...at,
    })
  })
  return {script, env: {}}
}

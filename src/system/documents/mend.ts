// Undoes what editors, web pages and habit do to a file, wherever only one thing can have been meant.
// Every line stays where it was, so that a fault is still reported on its own.
import type {Syntax} from './document.js'

const ODD_SPACE = String.raw`\u00A0\u2000-\u200A\u202F\u3000`
const INVISIBLE = String.raw`\u200B\u200E\u200F\u2060\uFEFF`
const CURLY = String.raw`\u2018-\u201E`

/** A token that is never closed still matches, so that no text is scanned twice. */
const STRING = String.raw`"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"?`
const LONG_STRING = String.raw`"""[^"\\]*(?:(?:\\[^]?|"(?!""))[^"\\]*)*"{0,5}|'''[^]*?(?:'{3,5}|$)`
const JSON_COMMENT = String.raw`//[^\n]*|/\*[^]*?(?:\*/|$)`
const WINDOWS_PATH = String.raw`"(?:[A-Za-z]:|\.\.?|~|%\w+%)(?=\\)(?:\\[^\\"\n]+)*(?:"|\\"(?![^"\n]*"))`
const CURLY_STRING = String.raw`[\u201C-\u201E][^"\n${CURLY}]*["\u201C\u201D]|[\u2018\u201A][^'\n${CURLY}]*['\u2018\u2019]`
const SLIPS = String.raw`${CURLY_STRING}|[${ODD_SPACE}${INVISIBLE}]|\b(?:True|TRUE|False|FALSE)(?=[ \t]*(?:[,\]}#\n]|$))`

const TOML_TOKENS = new RegExp(
  String.raw`#[^\n]*|${LONG_STRING}|(${WINDOWS_PATH})|${STRING}|'[^'\n]*'?|(${SLIPS})`,
  'g',
)
const JSON_TOKENS = new RegExp(`${JSON_COMMENT}|(${WINDOWS_PATH})|${STRING}|(${SLIPS})`, 'g')

const YAML_INDENT = new RegExp(`^[ \\t${ODD_SPACE}${INVISIBLE}]*`)
/** A line's dashes and key, with the spaces after each. */
const YAML_LEAD = new RegExp(`^(?:-[ \\t${ODD_SPACE}]+)*(?:[\\w.-]+[ ${ODD_SPACE}]*:(?:[ \\t${ODD_SPACE}]+|$))?`)
const YAML_PATH = new RegExp(`^${WINDOWS_PATH}`)
const YAML_BLOCK_HEADER = /(?:^|\s)[|>][-+\d]{0,2}\s*(?:#.*)?$/

const [ODD_SPACES, INVISIBLES] = [new RegExp(`[${ODD_SPACE}]`, 'g'), new RegExp(`[${INVISIBLE}]`, 'g')]
const withPlainSpaces = (text: string): string => text.replaceAll(ODD_SPACES, ' ').replaceAll(INVISIBLES, '')

export interface Mended {
  text: string
  /** The first string like "C:\temp", which is sound as it stands and yet may not be meant to hold a tab. */
  doubtfulPath?: string
}

/** Blanks out the comments and final commas of JSON. */
export function withoutComments(json: string): string {
  const blank = (found: string): string => (found.startsWith('"') ? found : found.replaceAll(/[^\n]/g, ' '))
  return json
    .replaceAll(new RegExp(`${STRING}|${JSON_COMMENT}`, 'g'), (it) => (/^\/\*(?![^]*\*\/$)/.test(it) ? it : blank(it)))
    .replaceAll(new RegExp(String.raw`${STRING}|,(?=\s*[}\]])`, 'g'), blank)
}

function mendSlip(slip: string, syntax: Syntax): string {
  if (/^\w/.test(slip)) return slip.toLowerCase()
  if (slip.length === 1) return withPlainSpaces(slip)
  const inner = slip.slice(1, -1)
  if (/^[\u2018\u201A]/.test(slip)) return syntax === 'json' ? slip : `'${inner}'`
  return `"${inner}"`
}

function mendYaml(text: string, mendPath: (path: string) => string): string {
  // Beside lines that are indented with spaces, nobody can tell how wide a tab was.
  const tab = /^ +[^\s#]/m.test(text) ? '\t' : '  '
  const mendIndent = (indent: string): string => withPlainSpaces(indent).replaceAll('\t', tab)
  /** The block of text that is being passed: how far its key is indented, and how far its own lines are. */
  let block: {above: number; indent?: string} | undefined

  const mendLine = (line: string): string => {
    const indent = YAML_INDENT.exec(line)?.[0] ?? ''
    if (indent === line) return block ? line : ''
    if (block && indent.length > block.above) block.indent ??= /^ *(?=\t)/.exec(indent)?.[0] || indent
    if (block?.indent && indent.startsWith(block.indent))
      return mendIndent(block.indent) + line.slice(block.indent.length)
    const lead = YAML_LEAD.exec(line.slice(indent.length))?.[0] ?? ''
    const rest = line.slice(indent.length + lead.length)
    block = YAML_BLOCK_HEADER.test(rest) ? {above: indent.length} : undefined
    const value = rest.trimEnd()
    return (
      mendIndent(indent) +
      withPlainSpaces(lead) +
      value.replace(YAML_PATH, mendPath) +
      withPlainSpaces(rest.slice(value.length))
    )
  }
  return text.split('\n').map(mendLine).join('\n')
}

/** Text copied from a page or a chat may bring the lines that fenced it. */
function withoutFence(text: string): string {
  const isFenced = /^\s*```[\w-]*[ \t]*\n/.test(text) && text.trimEnd().endsWith('\n```')
  return isFenced ? text.trimEnd().slice(0, -3).replace(/```.*/, '') : text
}

export function mend(saved: string, syntax: Syntax): Mended {
  const text = withoutFence(saved)
  let doubtfulPath: string | undefined
  const mendPath = (path: string): string => {
    if (/\\(?![nrt]|u[\da-fA-F]{4}|U00[01][\da-fA-F]{5})/.test(path)) return path.replaceAll('\\', '\\\\')
    if (/^"\w:\\[nrt]/.test(path)) doubtfulPath ??= path
    return path
  }
  const mendToken = (token: string, path?: string, slip?: string): string =>
    path ? mendPath(path) : slip ? mendSlip(slip, syntax) : token
  const mended =
    syntax === 'yaml'
      ? mendYaml(text, mendPath)
      : text.replaceAll(syntax === 'json' ? JSON_TOKENS : TOML_TOKENS, mendToken)
  return {text: syntax === 'json' ? withoutComments(mended) : mended, doubtfulPath}
}

import type {Syntax} from './document.js'

interface Cause {
  sign: RegExp
  /** Where the sign is looked for: on the line at fault, unless this says otherwise. */
  inWholeFile?: boolean
  syntaxes?: Syntax[]
  fix: string
}

/** Slips that a parser reports as something else. The first that fits is named. */
const CAUSES: Cause[] = [
  {sign: /^(?![^]*\S)/, inWholeFile: true, fix: 'The file is empty. Save its text again.'},
  {sign: /^(\{\\rtf|PK.{2}.?\0)/, inWholeFile: true, fix: 'A word processor saved it. Save it again as plain text.'},
  {sign: /^\s*<(!doctype|html)/i, inWholeFile: true, fix: 'It is a web page. Download the raw file instead.'},
  {sign: /^<{7} /m, inWholeFile: true, fix: 'It holds the markers of a merge conflict. Keep one side of each.'},
  {sign: /\0/, inWholeFile: true, fix: "It mixes UTF-8 and UTF-16, as PowerShell's >> does. Save it again as UTF-8."},
  {sign: /^ *\t/, syntaxes: ['yaml'], fix: 'The line is indented with a tab, and others with spaces. Use spaces.'},
  {sign: /^[\s-]*\w+:[^\s/\\]/, syntaxes: ['yaml'], fix: 'Put a space after the colon.'},
  {
    sign: /^[^"]*[\u2018-\u201E]|^[^"]*("[^"]*"[^"]*)*"[^"]*[\u201C-\u201E][^"]*$/,
    fix: 'Replace the typographic quotes with plain ones.',
  },
  {
    sign: /"[^"\\]*(\\["\\/bfnrt][^"\\]*)*\\(?!["\\/bfnrt]|u[\da-fA-F]{4})/,
    fix: 'Between double quotes a backslash starts an escape. Write \\\\ for each one, or / in a path.',
  },
  {sign: /^[^"]*'|:\s*'/, syntaxes: ['json'], fix: 'JSON takes double quotes, not single ones.'},
]

const LONGEST_SEARCHED_LINE = 500

/** How to mend what the parser complains of on that line of `text`. */
export function fixFor(text: string, line: number, syntax: Syntax, complaint: string): string {
  if (/given twice|must be unique|redefine/.test(complaint))
    return `Keep one: the key on line ${line} is set above too.`
  const written = (text.split('\n')[line - 1] ?? '').slice(0, LONGEST_SEARCHED_LINE)
  const cause = CAUSES.find(
    ({sign, inWholeFile, syntaxes}) => (syntaxes?.includes(syntax) ?? true) && sign.test(inWholeFile ? text : written),
  )
  return (
    cause?.fix ?? `Correct the syntax on line ${line}. Look for a missing quote, comma or bracket there or just above.`
  )
}

import {withoutControlCodes} from '../system/text.js'
import type {Output, Piece} from './output.js'

const INLINE =
  /(\\[!-/:-@[-`{-~]|`[^`]+`|\*\*[^*]+\*\*|\b__[^_]+__\b|\*[^*\s][^*]*\*|\b_[^_]+_\b|!?\[[^[\]]*\]\([^()\s]*\))/
const RULE_WIDTH = 40

function styled(span: string): Piece[] {
  if (span.startsWith('\\')) return [span.slice(1)]
  if (span.startsWith('`')) return [['cyan', span.slice(1, -1)]]
  if (/^(\*\*|__)/.test(span)) return [['bold', span.slice(2, -2)]]
  // A link's address is always shown, so that its words cannot disguise it.
  const [, words, address] = /\[(.*)\]\((.*)\)$/.exec(span) ?? []
  return words === undefined ? [['yellow', span.slice(1, -1)]] : [words, ['dim', ` (${address})`]]
}

function inline(text: string): Piece[] {
  return text.split(INLINE).flatMap((part, index) => (index % 2 === 0 ? [part] : styled(part)))
}

function block(line: string): Piece[] {
  const heading = /^#{1,6}\s+(.*)/.exec(line)?.[1]
  if (heading !== undefined) return inline(heading).map((it) => ['bold', typeof it === 'string' ? it : it[1]])
  if (/^([-*_])\1{2,}$/.test(line.replaceAll(' ', ''))) return [['dim', '─'.repeat(RULE_WIDTH)]]
  if (line.startsWith('>')) return [['dim', '│'], ...inline(line.slice(1))]
  return inline(line.replace(/^(\s*)[-*+] /, '$1• '))
}

/** Shows headings, emphasis, code, lists, quotes, rules and links. Anything else stays as written. */
export function showMarkdown(out: Output, markdown: string): void {
  let isCode = false
  for (const line of withoutControlCodes(markdown).trimEnd().split('\n')) {
    if (/^\s*(```|~~~)/.test(line)) isCode = !isCode
    else if (isCode) out.line('  ', ['cyan', line])
    else out.prose(...block(line))
  }
  out.line()
}

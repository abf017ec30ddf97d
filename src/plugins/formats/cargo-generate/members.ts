/** One token of TOML: a comment, a string of any of the four kinds, a bare key, or another character. */
const TOKENS = /#.*|"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|[\w-]+|\S/g

interface Token {
  text: string
  start: number
  end: number
}

const splice = (text: string, at: number, added: string): string => text.slice(0, at) + added + text.slice(at)
const lineStart = (text: string, at: number): number => text.lastIndexOf('\n', at - 1) + 1
const lineEnd = (text: string, at: number): number => at + text.slice(at).search(/\r?\n|$/)

/** The strings and the closing bracket of the `members` array that is set on `line`. */
function findArray(text: string, line: number): {items: Token[]; close: Token; hasFinalComma: boolean} | undefined {
  const from = text.split('\n', line - 1).reduce((length, it) => length + it.length + 1, 0)
  const tokens = [...text.matchAll(TOKENS)]
    .map(({0: token, index}) => ({text: token, start: index, end: index + token.length}))
    .filter((token) => token.start >= from && !token.text.startsWith('#'))
  const key = tokens.findIndex((it, at) => /^["']?members["']?$/.test(it.text) && tokens[at + 1]?.text === '=')
  const rest = key < 0 ? [] : tokens.slice(key + 3)
  const inner = rest.slice(
    0,
    rest.findIndex((it) => it.text === ']'),
  )
  const close = rest[inner.length]
  return close && {items: inner.filter((it) => it.text !== ','), close, hasFinalComma: inner.at(-1)?.text === ','}
}

export interface MembersEdit {
  member: string
  /** Its place in the list. */
  index: number
  /** The line on which `workspace.members` is set, if it is. */
  line?: number
}

/** The text of a Cargo.toml with one more member, laid out like its neighbours. All else stays as it is. */
export function insertMember(text: string, {member, index, line}: MembersEdit): string {
  const entry = JSON.stringify(member)
  const newline = text.includes('\r\n') ? '\r\n' : '\n'
  if (line === undefined) {
    const setting = `${newline}members = [${entry}]`
    const header = /^\uFEFF?[ \t]*\[[ \t]*workspace[ \t]*\].*/m.exec(text)
    if (header) return splice(text, header.index + header[0].length, setting)
    return `${text}${newline}[workspace]${setting}${newline}`
  }
  const array = findArray(text, line)
  if (!array) return text
  const {items, close, hasFinalComma} = array
  const indentOf = ({start}: Token): string | undefined =>
    /^[ \t]*$/.exec(text.slice(lineStart(text, start), start))?.[0]
  const [previous, next] = [items[index - 1], items[index]]

  if (next) {
    const indent = indentOf(next)
    if (indent === undefined) return splice(text, next.start, `${entry}, `)
    // Above the comments that speak of the next member.
    const at = previous ? lineEnd(text, previous.end) : text.lastIndexOf('\n', next.start) - newline.length + 1
    return splice(text, at, `${newline}${indent}${entry},`)
  }
  const closingIndent = indentOf(close)
  if (closingIndent === undefined) return splice(text, previous?.end ?? close.start, previous ? `, ${entry}` : entry)
  const indent = (previous && indentOf(previous)) ?? `${closingIndent}    `
  const lacksComma = previous !== undefined && !hasFinalComma
  const added = splice(text, lineStart(text, close.start), `${indent}${entry}${lacksComma ? '' : ','}${newline}`)
  return lacksComma ? splice(added, previous.end, ',') : added
}

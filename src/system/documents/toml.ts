import toml from 'toml'
import parser from 'toml/lib/parser.js'
import {messageOf} from '../errors.js'
import {lineAt} from '../text.js'
import {type KeyPath, type ParsedText, SyntaxFault} from './document.js'

/** The part of the toml package's syntax tree that locates keys. Its public API keeps no positions. */
interface SyntaxNode {
  type: string
  key?: string | string[]
  value: unknown
  offset: number
}

const idOf = (path: KeyPath): string => path.join('\0')

function locateKeys(text: string): Map<string, number> {
  const offsets = new Map<string, number>()
  const lastIndexOfArray = new Map<string, number>()

  const mark = (path: KeyPath, offset: number): void => {
    for (let length = path.length; length > 0; length--) {
      const id = idOf(path.slice(0, length))
      if (!offsets.has(id)) offsets.set(id, offset)
    }
  }

  const visit = (node: SyntaxNode, path: KeyPath): void => {
    const here = node.key === undefined ? path : [...path, ...[node.key].flat()]
    mark(here, node.offset)
    if (node.key !== undefined) visit(node.value as SyntaxNode, here)
    else if (node.type === 'InlineTable') for (const pair of node.value as SyntaxNode[]) visit(pair, here)
    else if (node.type === 'Array') (node.value as SyntaxNode[]).forEach((item, index) => visit(item, [...here, index]))
  }

  const enterTable = (header: SyntaxNode): KeyPath => {
    const keys = header.value as string[]
    const path: (string | number)[] = []
    keys.forEach((key, position) => {
      path.push(key)
      const id = idOf(path)
      if (header.type === 'ArrayPath' && position === keys.length - 1)
        lastIndexOfArray.set(id, (lastIndexOfArray.get(id) ?? -1) + 1)
      const index = lastIndexOfArray.get(id)
      if (index !== undefined) path.push(index)
    })
    mark(path, header.offset)
    return path
  }

  let table: KeyPath = []
  for (const node of parser.parse(text) as SyntaxNode[]) {
    if (node.type === 'Assign') visit(node, table)
    else table = enterTable(node)
  }
  return offsets
}

function describeCharacter(found: string | null | undefined): string {
  if (!found) return 'end of file'
  if (found === '\n') return 'end of line'
  if (/[\u00A0\u202F]/.test(found)) return 'no-break space, which only looks like a space'
  if (/[\u2018-\u201E]/.test(found)) return `typographic quote ${found}, where a plain one belongs`
  const code = found.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')
  return /[\p{C}\p{Z}]/u.test(found) && found !== ' ' ? `invisible character U+${code}` : JSON.stringify(found)
}

function faultOf(error: unknown): SyntaxFault {
  const {line, location, found} = error as {line?: number; location?: {start: {line: number}}; found?: string | null}
  // The grammar's own message lists every character class that it would have taken.
  const isGrammarError = messageOf(error).startsWith('Expected ') && found !== undefined
  const culprit = describeCharacter(found)
  return new SyntaxFault(
    isGrammarError ? `unexpected ${culprit}.` : messageOf(error),
    line ?? location?.start.line ?? 1,
  )
}

export function parseToml(text: string): ParsedText {
  let data: unknown
  try {
    // Its nesting has been checked.
    data = toml.parse(text, {maxDepth: Infinity})
  } catch (error) {
    throw faultOf(error)
  }
  let offsets: Map<string, number> | undefined
  return {
    data,
    lineOf(path) {
      offsets ??= locateKeys(text)
      for (let length = path.length; length > 0; length--) {
        const offset = offsets.get(idOf(path.slice(0, length)))
        if (offset !== undefined) return lineAt(text, offset)
      }
      return 1
    },
  }
}

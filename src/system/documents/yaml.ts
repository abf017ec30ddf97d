import {type Document as YamlDocument, isMap, isNode, isScalar, isSeq, Lexer, parseDocument, Parser, visit} from 'yaml'
import {messageOf, templateError, type X402Error} from '../errors.js'
import {limitError} from '../limits.js'
import {lineAt} from '../text.js'
import {type DocumentOptions, type KeyPath, type ParsedText, SyntaxFault} from './document.js'
import {tooDeep} from './nesting.js'

const MOST_ALIASES = 100

function offsetOf(document: YamlDocument, path: KeyPath): number {
  let node: unknown = document.contents
  let offset = 0
  for (const key of path) {
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined
    const item: unknown = isSeq(node) ? node.items[Number(key)] : undefined
    const start = pair?.key ?? item
    if (!isNode(start)) break
    offset = start.range?.[0] ?? offset
    node = pair ? pair.value : item
  }
  return offset
}

/** The limit that the library's tree for this text would pass. It has none of its own. */
function findExcess(text: string, options: DocumentOptions): X402Error | undefined {
  const {limits, file} = options
  const parser = new Parser()
  let tokens = 0
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token))
    // The stack also holds the document, its outermost table and the value at hand.
    if (parser.stack.length > limits.depth + 3) return tooDeep(text, parser.offset, options)
    if (++tokens > limits.tokens) return limitError(limits, 'tokens', `Reading ${file}`, {file})
  }
  return undefined
}

/** The library's own check compares each key with every other. */
function checkKeys(document: YamlDocument, text: string): void {
  visit(document, {
    Map(_key, {items}) {
      const seen = new Set<unknown>()
      for (const key of items.map((item) => item.key).filter(isScalar)) {
        if (seen.has(key.value)) throw new SyntaxFault('Map keys must be unique', lineAt(text, key.range?.[0] ?? 0))
        seen.add(key.value)
      }
    },
  })
}

function toData(document: YamlDocument, file: string): unknown {
  try {
    return document.toJS({maxAliasCount: MOST_ALIASES})
  } catch (error) {
    if (!messageOf(error).startsWith('Excessive alias count')) throw error
    throw templateError({
      code: 'limit-exceeded',
      message: `${file} passes the fixed limit "aliases" (${MOST_ALIASES}) on how often a value is repeated.`,
      fix: 'Write the values out, in place of aliases to values that hold aliases.',
      file,
    })
  }
}

export function parseYaml(text: string, options: DocumentOptions): ParsedText {
  const {keepsSpelling, file} = options
  const excess = findExcess(text, options)
  if (excess) throw excess
  // Left to itself, the library prints a warning about a list or a table as a key.
  const document = parseDocument(text, {prettyErrors: false, uniqueKeys: false, logLevel: 'error'})
  const [error] = document.errors
  if (error) throw new SyntaxFault(error.message, lineAt(text, error.pos[0]))
  checkKeys(document, text)
  if (keepsSpelling) {
    visit(document, {
      Scalar(_key, node) {
        if (typeof node.value === 'number' || node.value === null) node.value = node.source ?? ''
      },
    })
  }
  return {data: toData(document, file), lineOf: (path) => lineAt(text, offsetOf(document, path))}
}

/** The first key that an object of this valid JSON gives two different values. */
export function findRepeatedKey(json: string): {key: string; line: number} | undefined {
  const objects: Map<string, string | undefined>[] = []
  const tokens = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:\s*("[^"\\]*(?:\\.[^"\\]*)*"|[\w.+-]+)?)?|[{}]/g
  for (const {0: token, 1: key = '', 2: isKey, 3: plainValue, index} of json.matchAll(tokens)) {
    if (token === '{') objects.push(new Map())
    else if (token === '}') objects.pop()
    const values = isKey ? objects.at(-1) : undefined
    if (values?.has(key) && (plainValue === undefined || values.get(key) !== plainValue))
      return {key, line: lineAt(json, index)}
    values?.set(key, plainValue)
  }
  return undefined
}

/** JSON is also YAML, whose parser keeps the positions that `JSON.parse` drops. */
export function parseJson(text: string, options: DocumentOptions): ParsedText {
  const {isStrict, lastKeyWins} = options
  let document: YamlDocument | undefined
  const read = (): YamlDocument => {
    // Tabs between its tokens are no indentation.
    const spaced = text.replaceAll('\t', ' ')
    // A line number is not worth passing a limit for.
    return parseDocument(findExcess(spaced, options) ? '' : spaced, {
      schema: 'json',
      uniqueKeys: false,
      prettyErrors: false,
    })
  }
  const asYaml = (): YamlDocument => (document ??= read())
  let data: unknown
  try {
    data = JSON.parse(text)
  } catch (error) {
    const message = messageOf(error)
    const offset = /at position (\d+)/.exec(message)?.[1] ?? asYaml().errors[0]?.pos[0] ?? text.trimEnd().length
    // V8 quotes the text around the fault, which may hold a secret.
    const reason = message.replace(/ in JSON at position.*|, (\.\.\.)?".*/s, '')
    throw new SyntaxFault(`${reason}.`, lineAt(text, Number(offset)))
  }
  const repeated = isStrict || lastKeyWins ? undefined : findRepeatedKey(text)
  if (repeated) throw new SyntaxFault(`the key ${repeated.key} is given twice.`, repeated.line)
  return {data, lineOf: (path) => lineAt(text, offsetOf(asYaml(), path))}
}

import {type Document as YamlDocument, isMap, isNode, isScalar, isSeq, parseDocument, visit} from 'yaml'
import {messageOf} from '../errors.js'
import {lineAt} from '../text.js'
import {type DocumentOptions, type KeyPath, type ParsedText, SyntaxFault} from './document.js'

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

export function parseYaml(text: string, {keepsSpelling}: DocumentOptions): ParsedText {
  const document = parseDocument(text, {prettyErrors: false})
  const [error] = document.errors
  if (error) throw new SyntaxFault(error.message, lineAt(text, error.pos[0]))
  if (keepsSpelling) {
    visit(document, {
      Scalar(_key, node) {
        if (typeof node.value === 'number' || node.value === null) node.value = node.source ?? ''
      },
    })
  }
  return {data: document.toJS(), lineOf: (path) => lineAt(text, offsetOf(document, path))}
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
export function parseJson(text: string, {isStrict, lastKeyWins}: DocumentOptions): ParsedText {
  let document: YamlDocument | undefined
  // Tabs between its tokens are no indentation.
  const asYaml = (): YamlDocument =>
    (document ??= parseDocument(text.replaceAll('\t', ' '), {schema: 'json', uniqueKeys: false, prettyErrors: false}))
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

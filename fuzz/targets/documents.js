// SANE, ordered JSON, the line finders for TOML, YAML and JSON, and the editor of a Cargo workspace's members.
// An input starts with the name of its syntax.
import assert from 'node:assert'
import {insertMember} from '../../src/plugins/formats/cargo-generate/members.ts'
import {parseDocument} from '../../src/system/documents/document.ts'
import {parseInOrder} from '../../src/system/documents/ordered-json.ts'
import {isX402Error, templateError} from '../../src/system/errors.ts'
import {limits, LITERALS} from '../fixtures.js'
import {words} from '../inputs.js'

const MOST_PATHS = 30

function pathsIn(data) {
  const found = [{path: [], value: data}]
  for (const {path, value} of found) {
    if (typeof value !== 'object' || value === null) continue
    for (const [key, item] of Object.entries(value).slice(0, MOST_PATHS - found.length))
      found.push({path: [...path, Array.isArray(value) ? Number(key) : key], value: item})
  }
  return found.flatMap(({path}) => [path, [...path, 'absent', 0]])
}

async function read(text, syntax, {parsed, note}) {
  const options = {file: 'a', syntax, limits, makeError: templateError, keepsSpelling: text.length % 2 === 0}
  let document
  try {
    document = await parseDocument(Buffer.from(text), options)
  } catch (error) {
    if (!isX402Error(error)) throw error
    return note(error.message)
  }
  parsed()
  const lines = document.text.split('\n').length
  for (const path of pathsIn(document.data)) {
    const line = document.lineOf(path)
    assert(line >= 1 && line <= lines, `A line of ${syntax} lies outside the file.`)
  }
  const members = syntax === 'toml' && document.data.workspace?.members
  if (Array.isArray(members))
    insertMember(document.text, {member: 'new', index: 1, line: document.lineOf(['workspace', 'members'])})
}

export default {
  seeds: [
    'toml:[template]\nname = "a" # note\n[[a.b]]\nc = [1, {d = 2.5}]\n[[a.b]]\n"e f".g = """\nx\\\n y"""\nh = 2020-01-01T00:00:00Z',
    'toml:[workspace]\nmembers = [\n  "a", # one\n  \'b\'\n]\n',
    'sane:name = "a\\u00e9\\U0001F400"\nvariables = [\n  {name = \'b\', default = 0x1F}\n  {on = true}\n]\nmap = {\n a = 1_0\n}',
    'json:{"a": [1, -2.5e3, null, {"10": true, "2": "\\u00e9\\""}], "b": {}}',
    'yaml:a: &x\n  - 1.10\n  - {b: [c, ~]}\nd: *x\n? [e]\n: |\n  text\n<<: {f: !!str 1}\n',
  ],
  tokens: [
    ...words(`[ ] [[ ]] { } = : , . " ' """ ''' # \\ \\u & * ! - --- ? | > true null inf a. !!binary !!set`),
    ' ',
    '\n',
  ],
  chains: [
    'toml:«a.»a = 1',
    'toml:[«a.»a]',
    'toml:«[[a]]\n»',
    'toml:a = "«a»"',
    'sane:a = [«1,»]',
    'json:[«1,»1]',
    'json:"«\\n»"',
    'yaml:«- »a',
    'yaml:«? »a',
    'yaml:«- a\n»',
  ],
  nests: [
    ['[', ']'],
    ['{"a":', '}'],
    ['{a=', '}'],
    ['- ', ''],
  ],
  grammar: {
    ...LITERALS,
    start: [
      'json:<json>',
      'json:{"<key>": <json>, "<int>": <json>}',
      'sane:<pairs>',
      'toml:<pairs>',
      'toml:<tables>',
      'yaml:<yaml>',
    ],
    scalar: words('<int> <float> <string> true'),
    json: ['<scalar>', 'null', '[<json>, <json>]', '{<string>: <json>,\n"<key>": <json>}'],
    value: ['<scalar>', '<scalar>', '2024-02-30', "'''a\n'''", '[<value>,\n<value>]', '{<key> = <value>}'],
    pairs: ['<key> = <value>\n', '<string> = <value> # a\n<pairs>'],
    header: words('[<key>] [[<key>]] [<key>.<key>] [[<key>.<key>]]'),
    tables: ['<header>\n<pairs>', '<header>\n<key>.<key> = <value>\n<tables>', '[workspace]\nmembers = <value>'],
    node: ['<json>', '&a <json>', '*a', '&a [*a]', '\n  - <json>\n  - <key>: <json>', '!!set {a}', '!!omap [a: 1]'],
    yaml: ['<key>: <node>\n', '<scalar>: <node>\n<yaml>', '? <json>\n: <node>\n'],
  },
  async run(input, probe) {
    const [, syntax = 'sane', text] = /^(?:(sane|toml|json|yaml):)?(.*)/s.exec(input)
    await read(text, syntax, probe)
    const ordered = parseInOrder(text, limits)
    if (ordered !== undefined) assert.deepEqual(ordered, JSON.parse(text), 'Ordered JSON differs from JSON.')
  },
}

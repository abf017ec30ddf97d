import fc from 'fast-check'
import Joi from 'joi'
import {expect, test} from 'vitest'
import {stringify} from 'yaml'
import {syntaxOfValues} from '../src/pipeline/given-answers.ts'
import {parseDocument} from '../src/system/documents/document.ts'
import {checkSchema} from '../src/system/documents/schema.ts'
import {usageError} from '../src/system/errors.ts'
import {DEFAULT_LIMITS} from '../src/system/limits.ts'
import {latin1, SAVINGS} from './support/savings.js'

const read = (syntax, saved, options) =>
  parseDocument(Buffer.from(saved), {file: 'f', syntax, limits: DEFAULT_LIMITS, makeError: usageError, ...options})

const CLEAN = {
  toml: '# note\nname = "Жанна 𝄞"\nlist = [\n  true,\n]\ntext = """\na\nb"""\n',
  sane: '# note\nname = "Жанна 𝄞"\nlist = [\n  true,\n]\ntext = """\na\nb"""\n',
  json: '{\n"name": "Жанна 𝄞",\n"list": [\n  true],\n\n"text": "a\\nb"}\n',
  yaml: '# note\nname: Жанна 𝄞\nlist:\n  - true\n\ntext: |-\n  a\n  b\n',
}

test.each(Object.keys(CLEAN).flatMap((syntax) => Object.keys(SAVINGS).map((how) => [syntax, how])))(
  '%s with %s reads like the clean file',
  async (syntax, how) => {
    const {data, lineOf} = await read(syntax, SAVINGS[how](CLEAN[syntax]))
    expect([{...data}, lineOf(['text'])]).toEqual([{name: 'Жанна 𝄞', list: [true], text: 'a\nb'}, 6])
  },
)

test.each([
  ['toml', latin1('# caf\xE9\na = 1 # \x93\xFA\x95\\\n'), {a: 1}],
  ['sane', latin1('# caf\xE9\na = 1'), {a: 1}],
  ['yaml', latin1('a: 1 # caf\xE9\n'), {a: 1}],
  ['json', latin1('{"a": 1} // caf\xE9'), {a: 1}],
  ['toml', 'a\u00A0=\u202F"x\u00A0y"\u200B\n\uFEFFb = 1', {a: 'x\u00A0y', b: 1}],
  ['toml', 'a = “x y”\nb = [„z“, ‘C:\\d’]\nc = "“kept”" # “it', {a: 'x y', b: ['z', 'C:\\d'], c: '“kept”'}],
  ['toml', 'a = True\nb = [FALSE]\nTrue = "True"', {a: true, b: [false], True: 'True'}],
  ['toml', 'a = "C:\\Users\\new"\nb = ".\\src"\nc = "D:\\temp\\"', {a: 'C:\\Users\\new', b: '.\\src', c: 'D:\\temp\\'}],
  ['toml', 'a = "C:\\bin"\nb = "C:\\\\x"\nc = "Q:\\nA"', {a: 'C:\\bin', b: 'C:\\x', c: 'Q:\nA'}],
  ['toml', `a = """\n“x”\u00A0True\n"C:\\\\y" """\nb = '''“x”'''`, {a: '“x”\u00A0True\n"C:\\y" ', b: '“x”'}],
  ['toml', '```toml\na = 1\n```\n', {a: 1}],
  ['yaml', '```\na: 1\n```', {a: 1}],
  ['sane', 'a = “x”\nb = True', {a: 'x', b: true}],
  ['json', '{ // one\n"a": "//,]", /* two\n*/ "b": [1,],\n}', {a: '//,]', b: [1]}],
  ['json', '{“a”:\u00A0“x”, "b": False, "c": "C:\\Program Files"}', {a: 'x', b: false, c: 'C:\\Program Files'}],
  ['json', '{"a": 1, "a": 1, "b": {"a": 2}}', {a: 1, b: {a: 2}}],
  ['yaml', 'a:\n\t- b: 1\n\t\tc: 2\nd:\n\te: |\n\t\tx\n\t\t\ty\n', {a: [{b: 1, c: 2}], d: {e: 'x\n\ty\n'}}],
  ['yaml', 'a:\n\u00A0\u00A0b:\u00A0x\u00A0y\u00A0\nc:\n\u00A0 -\u00A01', {a: {b: 'x\u00A0y'}, c: [1]}],
  ['yaml', 'a: "C:\\Program Files"\nb: “kept”', {a: 'C:\\Program Files', b: '“kept”'}],
  ['yaml', 'a: |\n  b:\u00A0"C:\\Users"\n  \tc\n', {a: 'b:\u00A0"C:\\Users"\n\tc\n'}],
])('%s typed as %j has one meaning', async (syntax, saved, meant) => {
  expect({...(await read(syntax, saved)).data}).toEqual(meant)
})

test.each([
  ['toml', latin1('# \xE9\na = [\n"caf\xE9"]'), 'unknown-encoding', 3, 'UTF-8'],
  ['toml', latin1('\na = \x93x\x94'), 'unknown-encoding', 2, 'UTF-8'],
  ['yaml', latin1('a: &x [*x]\ncaf\xE9: 1'), 'unknown-encoding', 2, 'UTF-8'],
  ['json', latin1('{\n\t"a":\n\t\t"caf\xE9"}'), 'unknown-encoding', 3, 'UTF-8'],
  ['toml', '\na = "C:\\temp\\new"', 'ambiguous-backslash', 2, 'or / for each backslash'],
  ['yaml', 'a: "C:\\new"', 'ambiguous-backslash', 1, 'or / for each backslash'],
  ['toml', 'a = "src\\main\\new"', 'invalid-toml', 1, 'a backslash starts an escape'],
  ['json', '{"a": "^\\d+$"}', 'invalid-json', 1, 'a backslash starts an escape'],
  ['toml', 'a = “db == ‘pg’”', 'invalid-toml', 1, 'typographic quotes'],
  ['toml', 'a = "x”', 'invalid-toml', 1, 'typographic quotes'],
  ['json', "{'a': 1}", 'invalid-json', 1, 'double quotes'],
  ['json', '// note\n{"a": 1\n"b": 2}', 'invalid-json', 3, 'missing quote, comma'],
  ['json', '{"a": 1} /* open', 'invalid-json', 1, 'line 1'],
  ['json', '', 'invalid-json', 1, 'empty'],
  ['json', '{"a": 1,\n"a": 2}', 'invalid-json', 2, 'Keep one'],
  ['toml', 'a = 1\na = 2', 'invalid-toml', 2, 'Keep one'],
  ['yaml', 'a: 1\na: 2', 'invalid-yaml', 2, 'Keep one'],
  ['sane', 'a = 1\na = 2', 'invalid-sane', 2, 'Keep one'],
  ['yaml', 'a:\n    b: 1\n\tc: 2', 'invalid-yaml', 3, 'indented with a tab'],
  ['yaml', 'a: 1\nb:2\n', 'invalid-yaml', 2, 'space after the colon'],
  ['toml', '{\\rtf1\\ansi a = 1}', 'invalid-toml', 1, 'plain text'],
  ['toml', '<!DOCTYPE html>', 'invalid-toml', 1, 'web page'],
  ['toml', 'a = 1\n<<<<<<< HEAD\n', 'invalid-toml', 2, 'merge conflict'],
  ['toml', 'a = 1\nb\0 \0=\0 \x002\0', 'invalid-toml', 2, 'mixes UTF-8 and UTF-16'],
])('%s saved as %j is refused by its cause', async (syntax, saved, code, line, fix) => {
  const refusal = {code, line, fix: expect.stringContaining(fix)}
  await expect(read(syntax, saved, {doubtsPaths: true})).rejects.toMatchObject(refusal)
})

test('a file that another program will read is not mended', async () => {
  await expect(read('json', '{"a": 1,}', {isStrict: true})).rejects.toMatchObject({code: 'invalid-json'})
  await expect(read('toml', latin1('# \xE9'), {isStrict: true})).rejects.toMatchObject({code: 'unknown-encoding'})
})

test('mending changes no sound file', async () => {
  const pieces = [
    '"',
    "'",
    '\\',
    '“',
    '”',
    '‘',
    '\u00A0',
    '#',
    '//',
    '/*',
    '*/',
    ',',
    ']',
    ' ',
    '\n',
    'True',
    'C:',
    'x',
    ': ',
    '|',
  ]
  const text = fc.array(fc.constantFrom(...pieces), {maxLength: 8}).map((it) => `x${it.join('')}x`)
  const property = fc.asyncProperty(text, text, async (a, b) => {
    const data = {a, t: {b: [b, a]}}
    const [one, two] = [a, b].map((it) => JSON.stringify(it))
    const files = {json: JSON.stringify(data), yaml: stringify(data), toml: `a = ${one}\n[t]\nb = [${two}, ${one}]`}
    for (const [syntax, file] of Object.entries(files)) expect((await read(syntax, file)).data).toEqual(data)
  })
  await fc.assert(property, {seed: 402, numRuns: 120})
})

const SCHEMA = Joi.object({
  token_env: Joi.string().alphanum(),
  steps: Joi.array().items(Joi.object({varType: Joi.valid('string', 'bool'), size: Joi.number()})),
  ci: Joi.alternatives(Joi.string(), Joi.object({name: Joi.string().required(), file: Joi.string()})),
  values: Joi.object(),
})

test('keys and fixed words may have another case, dashes or spaces, and keep their lines', async () => {
  const saved =
    '"Token-Env " = " A "\nCI = {Name = " x "}\n[VALUES]\nMy-Key = 1\n[[Steps]]\nvar_type = "Bool "\nSIZE = "9"'
  const document = await read('toml', saved)
  expect(checkSchema(SCHEMA, document.data, document)).toMatchObject([
    {message: 'steps[0].size must be a number.', line: 7},
  ])
  expect(document.data).toEqual({
    token_env: 'A',
    ci: {name: ' x '},
    values: {'My-Key': 1},
    steps: [{varType: 'bool', size: '9'}],
  })
})

test.each([
  ['tokn_env = "A"', 'token_env'],
  ['token_env = "A"\nToken_Env = "B"', 'token_env'],
  ['ci = {name = "x", flie = "y"}', 'file'],
  ['steps = [{varType = "strnig"}]', 'string'],
])('%j gets the nearest word', async (saved, meant) => {
  const document = await read('toml', saved)
  expect(checkSchema(SCHEMA, document.data, document)).toMatchObject([
    {fix: expect.stringContaining(`mean "${meant}"`)},
  ])
})

test.each([
  ['V.JSON', 'a = 1', 'json'],
  ['values', ' \n', 'toml'],
  ['values', '\n{"a": 1}', 'json'],
  ['v.json.txt', '// note\n{}', 'json'],
  ['values', '# a = 1\nurl: https://x/?a=b', 'yaml'],
  ['values', '---\n', 'yaml'],
  ['values', 'url = "https://x"', 'toml'],
  ['values', '"a:b" = 1', 'toml'],
  ['v.txt', '[values]', 'toml'],
])('the values file %s that holds %j is %s', (file, text, syntax) => {
  expect(syntaxOfValues(file, text)).toBe(syntax)
})

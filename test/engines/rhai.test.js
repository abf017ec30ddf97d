import {describe, expect, test} from 'vitest'
import {fromRhai, inspectRhai, parseRhai, RhaiThrow, runRhai, toRhai} from '../../src/engines/rhai/index.ts'
import {debugRhai} from '../../src/engines/rhai/values.ts'
import {usageError} from '../../src/system/errors.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {FAILURES, VALUES} from './rhai.cases.js'

async function run(source, host = {}) {
  const defaults = {limits: DEFAULT_LIMITS, clock: new Date(0), print() {}, debug() {}}
  return runRhai(parseRhai(source, 'hook.rhai'), {...defaults, ...host})
}

const failureOf = (source, host) =>
  run(source, host).then(
    () => expect.unreachable('The script ran to its end.'),
    (error) => error,
  )

describe.each(Object.entries(VALUES))('%s', (_, cases) => {
  test.each(cases)('%j has the value that cargo-generate gives it', async (source, expected) => {
    expect(debugRhai(await run(source))).toBe(expected)
  })
})

describe('errors', () => {
  test.each(FAILURES)('%j fails, as it does in cargo-generate', async (source, code) => {
    expect(await failureOf(source)).toMatchObject({code, file: 'hook.rhai', line: 1, exitCode: 3})
  })

  test.each([
    ['let name = 1;\n\nnaem', 3, 'Did you mean "name"?'],
    ['"a"\n  .to_uper()', 2, 'Did you mean "to_upper"?'],
    ['fn f() {\n  file::renam("a")\n}\nf()', 2, 'Did you mean "file::rename"?'],
    ['`a\nb`;\r\n/*\n*/ flie::rename()', 4, 'Did you mean "file"?'],
    ['try {\n  1 / 0\n} catch {\n  throw\n}', 2, 'Correct this line'],
    ['1;\nif true {\n  1;\n', 2, 'Correct the Rhai'],
  ])('%j names its line and a way out', async (source, line, fix) => {
    const error = await failureOf(source, {modules: {file: {rename: () => null}}})
    expect(error).toMatchObject({line, fix: expect.stringContaining(fix)})
  })

  test.each(['eval', 'blob', 'sleep'])('%s is refused by name, even inside try', async (name) => {
    const error = await failureOf(`try { ${name}(1) } catch {}`)
    expect(error).toMatchObject({code: 'rhai-unsupported', message: expect.stringContaining(name), line: 1})
  })
})

describe('the host', () => {
  test('a script reads its variables and constants, waits for its functions and prints', async () => {
    const lines = []
    const variables = {list: toRhai([1, 2.5])}
    const source = 'list += ask::name(env::os); print(list); debug("a".shout()); #{list: list, none: ()}'
    const result = await run(source, {
      variables,
      functions: {shout: ([text]) => `${text}!`},
      modules: {env: {os: 'linux'}, ask: {name: async ([os], {file, line}) => `${os} ${file}:${line}`}},
      print: (text) => lines.push(text),
      debug: (text) => lines.push(text),
    })
    expect(fromRhai(result)).toEqual({list: [1, 2.5, 'linux hook.rhai:1'], none: null})
    expect(lines).toEqual(['[1, 2.5, "linux hook.rhai:1"]', '"a!"'])
    expect(variables.list).toEqual([1n, 2.5])
  })

  test('try catches a RhaiThrow and nothing else of the host', async () => {
    const refusal = usageError({code: 'refused', message: 'No.', fix: 'Allow it.'})
    const functions = {soft: () => Promise.reject(new RhaiThrow('gone')), hard: () => Promise.reject(refusal)}
    expect(await run('try { soft() } catch (e) { return e }', {functions})).toBe('gone')
    expect(await failureOf('\nsoft()', {functions})).toMatchObject({message: 'The script stopped: gone', line: 2})
    expect(await failureOf('try { hard() } catch {}', {functions})).toBe(refusal)
  })

  test.each(['constructor()', 'toString()', 'env::constructor()', '__proto__::x', 'env::valueOf', '"a".constructor'])(
    '%s reaches nothing of JavaScript',
    async (source) => {
      expect((await failureOf(source, {functions: {}, modules: {env: {}}})).code).toMatch(/^rhai-/)
    },
  )

  test('an import gives the exports and public functions of another script', async () => {
    const library =
      'export const N = 2; let a = 3; export a as b;\nprivate fn half() { global::N }\nfn f(x) { x / half() }'
    const loadScript = (path) => parseRhai(library, `${path}.rhai`)
    const use = (source) => [`import "lib" as lib; ${source}`, {loadScript}]
    expect(await run(...use('[lib::N, lib::b, lib::f(8)]'))).toEqual([2n, 3n, 4n])
    expect(await failureOf(...use('lib::half()'))).toMatchObject({code: 'rhai-unknown-function', file: 'hook.rhai'})
    expect(await failureOf(...use('lib::f("a")'))).toMatchObject({file: 'lib.rhai', line: 3})
  })

  test('a file with a byte order mark, CRLF and a continued string reads like a clean one', async () => {
    expect(await run('\uFEFF// note\r\nlet a = "one \\\r\n         two";\r\na')).toBe('one two')
  })

  test('inspection finds the free variables, module calls and imports', () => {
    const source = `let a = a + b; for i in c { |x| x + i + d }
      fn f(p) { system::command("git", ["init", p]) }
      import "lib" as lib; try { f } catch (e) { \`\${e} \${variable::get(b)}\` }`
    const {variables, calls, imports} = inspectRhai(parseRhai(source, 'hook.rhai'))
    expect(variables.map(({name}) => name)).toEqual(['a', 'b', 'c', 'd'])
    expect(calls).toEqual([
      {name: 'system::command', line: 2, args: ['git', undefined], lists: [undefined, ['init', undefined]]},
      {name: 'variable::get', line: 3, args: [undefined], lists: [undefined]},
    ])
    expect(imports).toEqual([{path: 'lib', line: 3}])
  })
})

describe('limits', () => {
  const limits = {...DEFAULT_LIMITS, steps: 200_000, milliseconds: 60_000}
  const memory = 'rendered_file_bytes'

  test.each([
    ['loop {}', 'steps'],
    ['for i in 0..9223372036854775807 { continue }', 'steps'],
    ['loop { print("a") }', 'steps'],
    ['let a = [1]; loop { a += a }', 'steps'],
    ['let a = [1]; loop { a = [a, a] }', 'steps'],
    ['let s = "a"; loop { s += s }', memory],
    ['let s = "a"; loop { s = `${s}${s}` }', memory],
    ['let s = ""; s.pad(9999, "a"); s.replace("a", s)', memory],
    ['let s = ""; s.pad(9999999999, "a")', memory],
    ['[].pad(9999999999, 1)', memory],
    ['let s = ""; s.pad(999999, "a"); let a = []; a.pad(999, s); print(a)', memory],
    ['let a = []; loop { a = [a] }', 'depth'],
    ['f()', 'depth'],
    ['let g; g = || [1].map(|x| g.call()); g.call()', 'depth'],
    ['import "self" as again', 'depth'],
    ['let s = ""; s.pad(9999, "["); parse_json(s)', 'depth'],
  ])('%s is stopped, and try cannot prevent it', async (source, name) => {
    const loadScript = () => parseRhai(source, 'hook.rhai')
    const error = await failureOf(`fn f() { f() } try { ${source} } catch {}`, {limits, loadScript})
    expect(error).toMatchObject({code: 'limit-exceeded', message: expect.stringContaining(`"${name}"`), line: 1})
  })

  test.each(['(', '[', '{', '!', '|x| ', 'if true {', '`${', '#{a:', 'try {', '1 ** ', 'x ?? return '])(
    'deep nesting of %j is a limit and no stack overflow',
    async (opening) => {
      expect((await failureOf(opening.repeat(5000) + (opening === '`${' ? '}`' : ''))).code).toBe('limit-exceeded')
    },
  )

  test('long flat scripts are not nesting', async () => {
    expect(await run(`0${' + 1'.repeat(20_000)}`)).toBe(20_000n)
    expect(await run(`${'if false { 1 } else '.repeat(5000)}{ "a"${'.to_upper()'.repeat(5000)} }`)).toBe('A')
  })

  test('the clock stops a loop', async () => {
    expect((await failureOf('loop {}', {limits: {...DEFAULT_LIMITS, milliseconds: 0}})).message).toContain(
      '"milliseconds"',
    )
  })

  test('Ctrl+C stops a loop', async () => {
    const endless = {...limits, steps: Infinity}
    expect((await failureOf('loop {}', {limits: endless, signal: AbortSignal.abort()})).code).toBe('cancelled')
  })
})

import {displayRhai, fromRhai, inspectRhai, parseRhai, runRhai, toRhai} from '../../src/engines/rhai/index.ts'
import {ARRAYS} from '../../src/engines/rhai/library/arrays.ts'
import {CALLBACKS} from '../../src/engines/rhai/library/callbacks.ts'
import {CORE} from '../../src/engines/rhai/library/core.ts'
import {libraryNames} from '../../src/engines/rhai/library/index.ts'
import {JSON_FUNCTIONS} from '../../src/engines/rhai/library/json.ts'
import {MAPS} from '../../src/engines/rhai/library/maps.ts'
import {NUMBERS} from '../../src/engines/rhai/library/numbers.ts'
import {SEQUENCES} from '../../src/engines/rhai/library/sequences.ts'
import {STRINGS} from '../../src/engines/rhai/library/strings.ts'
import {FAILURES, VALUES} from '../../test/engines/rhai.cases.js'
import {clock, limits, LITERALS, variables} from '../fixtures.js'
import {words} from '../inputs.js'

const OPERATORS = words('+ - * / % ** << >> & | ^')
const MODULE = 'export const c = [1]; fn f(a) { a + 1 }'
const TYPES = {
  i64: LITERALS.int.filter((it) => it.length < 20),
  f64: ['x', '0.0', '-1.5', '1e308', '(0.0 / 0.0)', '(1.0 / 0.0)'],
  char: ["'a'", "'🐀'", "'\\x00'", "' '"],
  text: ['<string>', '<char>', 's', 'u'],
  bool: ['true', 'false'],
  array: ['list', 'rows', '[]', '[3, 1, 2]', '[<any>, <any>]'],
  map: ['map', '#{}', '#{<key>: <any>}'],
  span: ['(<i64>..<i64>)', '(<i64>..=<i64>)'],
  callback: ['|a| a', '|| this', '|a| <any>', '|a, b| <any>', '|a| { <statement> }', 'Fn("f")', 'Fn(<string>)'],
}

/** A call with the types that each signature asks for, so that it reaches the function's body. */
function callsOf(signature) {
  const [names, ...parameters] = signature.replace('!', '').split(' ')
  const ruleOf = (type) => (type === 'string' ? '<text>' : type in TYPES ? `<${type}>` : '<any>')
  const args = parameters.map((type) => ruleOf(type.replace('?', '').split('|')[0]))
  const required = args.filter((_, at) => !/[?.]$/.test(parameters[at]))
  const call = (name, given) => (name.startsWith('.') ? `(${given[0]})${name}` : `${name}(${given.join(', ')})`)
  return names.split('|').flatMap((name) => [call(name, required), call(name, args)])
}

export default {
  seeds: [...Object.values(VALUES).flat(), ...FAILURES].map(([source]) => source),
  tokens: [
    ...OPERATORS,
    ...words(
      'let const fn if else switch for in loop throw try catch this global:: ?. ?? ?[ #{ ${ ` /* */ => .. ! ; , ( [',
    ),
    ...[' ', '+1', '.a', '[0]', '|| ', ' else if t {}'],
    ...libraryNames().filter((_, at) => at % 8 === 0),
  ],
  chains: [
    '1«+1»',
    '«1**»1',
    '«-!»t',
    's«.len»',
    'list«[0]»',
    's«.to_upper()»',
    '«if false {} else »{}',
    '«|| »1',
    '«t&&»t',
    '«a::»b',
    '[«1,»]',
    '`«${1}»`',
    '«let a=1;»',
    'switch 1 {«1|»2=>0}',
  ],
  nests: [
    ['(', ')'],
    ['[', ']'],
    ['{', '}'],
    ['#{a:', '}'],
    ['`${', '}`'],
    ['if t {', '}'],
    ['/*', '*/'],
  ],
  grammar: {
    ...LITERALS,
    ...TYPES,
    start: ['<call>', '<call>', '<any>', '<statement> <any>', 'fn f(a) { <body> } <body>', '<body>'],
    body: ['<any>', '<statement> <body>'],
    call: [CORE, STRINGS, CALLBACKS, ARRAYS, MAPS, NUMBERS, SEQUENCES, JSON_FUNCTIONS]
      .flatMap(Object.keys)
      .flatMap(callsOf),
    operator: [...OPERATORS, ...words('== != < >= && || ?? in')],
    change: ['=', ...OPERATORS.map((it) => `${it}=`)],
    place: words('<name> <name> <name>[<any>] <name>[<i64>] <name>[<span>] <name>.<key>'),
    any: [
      ...words('<name> <place> <call> <call> <call> () `a${<any>}` (-<place>) f(<any>) (<callback>).call(<any>)'),
      ...Object.keys(TYPES).map((type) => `(<${type}>)`),
      '(<any> <operator> <any>)',
      '(<i64> <operator> <i64>)',
      '(if <bool> { <any> } else { <any> })',
      '(switch <any> { 1 | 2 => <any>, 3..9 if <bool> => 0, _ => <any> })',
    ],
    statement: [
      'let <name> = <any>;',
      'const <name> = <any>;',
      '<place> <change> <any>;',
      '<place> = <callback>;',
      '<call>;',
      'for (a, b) in <any> { <statement> }',
      'while <bool> { <statement> break; }',
      'try { <statement> throw <any>; } catch (e) { print(e); }',
      'import "m" as m; m::f(m::c);',
      'return <any>;',
    ],
  },
  async run(text, {parsed}) {
    const script = parseRhai(text, 'hook.rhai')
    parsed()
    inspectRhai(script)
    const result = await runRhai(script, {
      limits,
      clock,
      variables: Object.fromEntries(Object.entries(variables()).map(([name, value]) => [name, toRhai(value)])),
      print() {},
      debug() {},
      loadScript: (name) => (name === 'm' ? parseRhai(MODULE, 'm.rhai') : script),
    })
    displayRhai(result)
    fromRhai(result)
  },
}

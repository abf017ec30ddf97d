import {createTera} from '../../src/engines/tera/index.ts'
import {FILTERS} from '../../src/engines/tera/library.ts'
import {ANSWERS, CASES} from '../../test/engines/tera-cases.js'
import {clock, inspectAndRender, limits, LITERALS, once, templateFolder, variables} from '../fixtures.js'
import {words} from '../inputs.js'

const OPERATORS = words('+ - * / % == != < >= in and or')
const engineIn = once((root) => createTera({root: templateFolder(root, {}), limits, clock, seed: 'seed', warn() {}}))

/** The arguments of the filters that take any. */
const ARGUMENTS = {
  truncate: 'length end',
  replace: 'from to',
  'split trim_start_matches trim_end_matches': 'pat',
  indent: 'prefix first blank',
  join: 'sep',
  nth: 'n',
  slice: 'start end',
  'sort unique map group_by': 'attribute',
  filter: 'attribute value',
  concat: 'with',
  get: 'key default',
  int: 'base default',
  round: 'precision',
  date: 'format timezone',
  default: 'value',
}
const CALLS = Object.entries(ARGUMENTS).flatMap(([filters, names]) => {
  const args = words(names).map((name) => `${name}=<atom>`)
  return words(filters).flatMap((filter) => [`${filter}(${args[0]})`, `${filter}(${args.join(', ')})`])
})

export default {
  seeds: CASES.map(([text]) => text),
  tokens: [
    ...OPERATORS,
    ...words('{{ }} {% %} {# #} {%- ( [ , . | = ~ :: is if else for set raw endraw endif loop self __tera_context `'),
    ...[' ', 'not ', '|safe', '+1', '.a', '[0]'],
  ],
  chains: [
    '{{ 1«+1» }}',
    '{{ «not »t }}',
    '{{ s«|lower» }}',
    '{{ map«.a» }}',
    '{{ s«~s» }}',
    '{{ «t and »t }}',
    '{{ [«1,»] }}',
    '{% if t %}«{% elif t %}»{% endif %}',
  ],
  nests: [
    ['(', ')'],
    ['list[', ']'],
    ['list[', '] | default(value=0)'],
    ['{% if t %}', '{% endif %}'],
    ['{% for i in list %}', '{% endfor %}'],
  ],
  grammar: {
    ...LITERALS,
    start: ['{{ <any> }}', '<tag>', '<tag> <start>'],
    atom: words('<name> <name> <int> <int> <float> <string> <string> true <name>.<key> list[<int>] [<int>,<string>]'),
    operator: OPERATORS,
    filter: [...Object.keys(FILTERS), ...CALLS],
    test: words(`defined odd even string number iterable object divisibleby(<atom>) containing(<atom>)
      starting_with(<atom>) matching(<string>)`),
    any: [
      '<atom>',
      ...Array(4).fill('<atom> | <filter>'),
      '<atom> | <filter> | <filter>',
      '<atom> <operator> <any>',
      '(<int> / <int>) | <filter>',
      '<float> | <filter> | <filter>',
      '<int> | date(format=<string>, timezone=<string>)',
      '<string> ~ <name>',
      'not <name> is <test>',
      'range(start=<atom>, end=<int>, step_by=<int>)',
      'get_random(start=<atom>, end=<atom>)',
      'now() | date(format=<string>)',
    ],
    tag: [
      '{{- <any> -}}',
      '{% set <name> = <any> %}',
      '{% set_global <key> = <any> %}',
      '{% if <any> %}<start>{% elif <any> %}b{% else %}c{% endif %}',
      '{% for i in <any> %}{{ loop.index }}<start>{% break %}{% else %}e{% endfor %}',
      '{% for k, v in map %}<start>{% continue %}{% endfor %}',
      '{% macro m(a, b=<int>) %}{{ a }}<start>{% endmacro %}{{ self::m(a=<any>) }}',
      '{% filter <filter> %}<start>{% endfilter %}',
      '{% raw %}<start>{% endraw %}{# a #}',
    ],
  },
  run: (text, probe) => inspectAndRender(engineIn(probe.folder), text, {...ANSWERS, ...variables()}, probe),
}

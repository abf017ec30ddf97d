// What the two targets for cookiecutter's Jinja share.
import {LIST_FILTERS} from '../src/engines/jinja/jinja2/list-filters.ts'
import {NUMBER_FILTERS} from '../src/engines/jinja/jinja2/number-filters.ts'
import {TEXT_FILTERS} from '../src/engines/jinja/jinja2/text-filters.ts'
import {TEXT_METHODS} from '../src/engines/jinja/python/text-methods.ts'
import {REJECTED, RENDERED} from '../test/engines/jinja.cases.js'
import {LITERALS} from './fixtures.js'
import {words} from './inputs.js'

const OPERATORS = words('+ - * / // % ** ~ == != < >= in and or')

export const JINJA = {
  seeds: [...RENDERED.map(([text]) => text), ...REJECTED],
  tokens: [
    ...OPERATORS,
    ...words('{{ }} {% %} {# #} {%- +%} ( [ { , : . | = is if else for set raw endraw endif loop none \\x \\N{'),
    ...[' ', 'not ', '|list', '+1', '.a', '[0]', ' if t else 1'],
  ],
  chains: [
    '{{ 1«+1» }}',
    '{{ «not »t }}',
    '{{ «-»1 }}',
    '{{ s«|lower» }}',
    '{{ s«[0]» }}',
    '{{ s«.lower()» }}',
    '{{ «t and »t }}',
    '{{ «1 if t else »1 }}',
    '{{ «1<»1 }}',
    '{{ «"a" »}}',
    '{% if t %}«{% elif t %}»{% endif %}',
    '{% set «a,»a = s %}',
  ],
  nests: [
    ['(', ')'],
    ['[', ']'],
    ['{1:', '}'],
    ['{% if t %}', '{% endif %}'],
    ['{% for i in list %}', '{% endfor %}'],
  ],
  grammar: {
    ...LITERALS,
    start: ['{{ <operation> }}', '{{ <operation> }}', '<body>'],
    body: ['<tag>', '<tag>', '<tag>\n  <body>'],
    atom: words('<name> <name> <int> <int> <float> <string> <string> none true cookiecutter cookiecutter.db 1e999'),
    any: ['<atom>', '<atom>', '<atom>', '<atom>', '(<operation>)', '[<any>, <any>]', '(<any>,)', '{<any>: <any>}'],
    args: ['', '', '<any>', '<any>', '<any>, <any>', '<atom>, <atom>, <atom>', '<keyword>=<any>'],
    keyword: words('attribute default reverse width indent start base precision length sep separator regex_pattern'),
    number: words('<int> <int> <float> 1e999 -1e999 (1e999-1e999) 1e308 5e-324 true'),
    numeric: Object.keys(NUMBER_FILTERS),
    values: ['<number>', '<number>', '<any>', '(<number>, <number>)'],
    align: ['', '', '<', '0=', '🐀^'],
    flag: ['', '', '', ...'-+#0'],
    width: ['', '', '', '*', ',', '<int>'],
    precision: ['', '', '.*', '.<int>', '.100'],
    type: [...'sdcxoeEfgGr%'],
    operator: OPERATORS,
    filter: [
      ...Object.keys({...LIST_FILTERS, ...NUMBER_FILTERS, ...TEXT_FILTERS}),
      ...words('map select reject selectattr rejectattr slugify jsonify tojson random'),
    ],
    test: words('defined none odd even divisibleby string number mapping iterable sameas in eq lt lower callable'),
    method: Object.keys(TEXT_METHODS),
    member: words('append extend insert pop remove index count sort reverse get items update setdefault popitem copy'),
    function: words('range dict namespace cycler joiner random_ascii_string uuid4'),
    operation: [
      '<atom>',
      ...Array(4).fill('<any>|<filter>(<args>)'),
      ...Array(2).fill('<any> <operator> <any>'),
      ...words('<string>.<method>(<args>) <string>.<method>(<args>) list.<member>(<args>) map.<member>(<args>)'),
      ...words('<function>(<args>) <name>[<any>] <name>[<any>:<any>:<any>] <name>.<key> -<any> <string>%<any>'),
      '<string>.format(<args>)',
      '"%<flag><width><precision><type>" % <values>',
      '"{:<align><flag><width><precision><type>}".format(<number>)',
      '<number>|<numeric>(<number>)',
      '<number> <operator> <number>',
      '<function>(<number>, <number>, <number>)',
      '<any> is <test>(<args>)',
      '<any> if <any> else <any>',
    ],
    tag: [
      '{{ <operation> }}',
      '{{- <any> -}}',
      '{% set <name> = <operation> %}',
      '{% set a, b = <any> %}',
      '{% set ns = namespace() %}{% set ns.<key> = <any> %}{{ ns }}',
      '{% set <name> | <filter> %}<body>{% endset %}',
      '{% set _ = list.append(list) %}{% set _ = cookiecutter.update({<any>: <any>}) %}',
      '{% if <operation> %}<body>{% elif <any> %}b{% else %}c{% endif %}',
      '{% for i in <any> if <any> %}{{ loop.<key> }}{{ loop.cycle(<args>) }}<body>{% else %}e{% endfor %}',
      '{% macro m(a, b=<any>) %}<body>{% endmacro %}{{ m(<args>) }}',
      '{% macro c() %}{{ caller(<args>) }}{% endmacro %}{% call(a) c() %}<body>{% endcall %}',
      '{% filter <filter>(<args>) %}<body>{% endfilter %}',
      '{% with a = <any> %}<body>{% endwith %}',
      '{% include <any> ignore missing %}{% from "macros.html" import tag %}{{ tag(<any>) }}',
      '{% now <string>, <string> %}',
      '{% now "utc" + "days=<int>, years=<int>", <string> %}',
      '{% raw %}<body>{% endraw %}{# <body> #}',
    ],
  },
}

// Each expected text is what Jinja2 gave within cookiecutter 2.7.1, at the moment CLOCK.
export const CLOCK = new Date('2026-01-31T22:04:05.678Z')
export const FILES = {
  'part.html': '<{{ v }}{{ "&" }}>{% set w = 1 %}\n',
  'macros.html': '{% set size = [1.0] %}{% macro tag(x) %}<{{ x }}>{% endmacro %}',
  'base.yml': 'A{% block a %}"{{ "b" }}"{% endblock %}{% block c %}C{% endblock %}\n',
}
export const ANSWERS = {name: 'My pro-ject', on: true, tags: ['a', 'b'], db: {z: '1', a: null, m: 'é'}, _own: {k: 2}}

/** The template, its output, and any settings. */
export const RENDERED = [
  ['{{ 1e999|round }} {{ 1.5|round(-400) }} {{ (2**70 + 1)|round }}', 'inf 0.0 1180591620717411303425'],
  ["{{ '%.*f' % (-1, 1.5) }} {{ '12'|int(base=10**400) }} {{ 1e999|filesizeformat }}", '2 12 inf YB'],
  [
    '{{ true }} {{ False }} {{ none }} {{ 1.0 }} {{ 1e20 }} {{ 0.00001 }} {{ 4/2 }} {{ 7//2 }} {{ -7//2 }} {{ -7%3 }} {{ 2**70 }} {{ 2**-1 }} {{ 7.5//2 }}',
    'True False None 1.0 1e+20 1e-05 2.0 3 -4 2 1180591620717411303424 0.5 3.0',
  ],
  [
    "{{ [1,'a',none,true,1.5,\"it's\",'é\\n'] }} {{ (1,) }} {{ () }} {{ 1,2 }} {{ {'b':1,2:(3,4),'a':{} } }}",
    "[1, 'a', None, True, 1.5, \"it's\", 'é\\n'] (1,) () (1, 2) {'b': 1, 2: (3, 4), 'a': {}}",
  ],
  [
    "{{ 'a' ~ true ~ none ~ [1] ~ 2.0 }} {{ [true,none,1.0]|join(',') }} {{ false|string }} {{ 1 + 2 ~ 3 if false else 2 * 3 ~ 4 }}",
    'aTrueNone[1]2.0 True,None,1.0 False 64',
  ],
  [
    '{{ cookiecutter }}',
    "OrderedDict([('name', 'My pro-ject'), ('on', True), ('tags', ['a', 'b']), ('db', {'z': '1', 'a': None, 'm': 'é'}), ('_own', OrderedDict([('k', 2)]))])",
  ],
  [
    '{{ cookiecutter|jsonify }} {{ cookiecutter.db|jsonify(2) }} {{ cookiecutter.db|tojson }} {{ "<é\'😀>"|tojson }} {{ [[],{}]|tojson(indent=1) }} {{ [1]|jsonify(none) }}',
    '{\n    "_own": {\n        "k": 2\n    },\n    "db": {\n        "a": null,\n        "m": "\\u00e9",\n        "z": "1"\n    },\n    "name": "My pro-ject",\n    "on": true,\n    "tags": [\n        "a",\n        "b"\n    ]\n} {\n  "a": null,\n  "m": "\\u00e9",\n  "z": "1"\n} {"a": null, "m": "\\u00e9", "z": "1"} "\\u003c\\u00e9\\u0027\\ud83d\\ude00\\u003e" [\n [],\n {}\n] [1]',
  ],
  [
    "{{ cookiecutter.db.keys() }} {{ cookiecutter.db.items()|list }} {{ cookiecutter['name'] }} {{ cookiecutter.get('no') }} {{ cookiecutter.get('no', 3) }} {{ 'name' in cookiecutter }} {{ cookiecutter.tags.0 }}",
    "dict_keys(['z', 'a', 'm']) [('z', '1'), ('a', None), ('m', 'é')] My pro-ject None 3 True a",
  ],
  [
    "{{ cookiecutter.name.lower().replace(' ', '_').replace('-', '_') }} {{ cookiecutter.name.title() }} {{ cookiecutter.name|title }} {{ \"it's a_b 1x (y)\"|title }} {{ \"it's a_b 1x\".title() }} {{ 'éCOLE x'|capitalize }}",
    "my_pro_ject My Pro-Ject My Pro-Ject It's A_b 1x (Y) It'S A_B 1X École x",
  ],
  [
    "{{ ' a  b '.split() }} {{ 'a,b,c'.split(',',1) }} {{ 'a,b,c'.rsplit(',',1) }} {{ ' a b c '.split(None,1) }} {{ ' a b c '.rsplit(maxsplit=1) }} {{ 'a\\nb\\r\\n\\nc\\n'.splitlines() }} {{ 'a.b.c'.rpartition('.') }} {{ 'a'.partition('.') }}",
    "['a', 'b'] ['a', 'b,c'] ['a,b', 'c'] ['a', 'b c '] [' a b', 'c'] ['a', 'b', '', 'c'] ('a.b', '.', 'c') ('a', '', '')",
  ],
  [
    "{{ 'xxaxx'.strip('x') }} {{ ' a '.lstrip() }}| {{ 'abc'.startswith(('x','a')) }} {{ 'abc'.endswith('b',0,2) }} {{ 'abcb'.find('b',2) }} {{ 'abcb'.rfind('z') }} {{ 'aaa'.count('a') }} {{ '-5'.zfill(4) }} {{ 'ab'.center(5,'*') }} {{ 'a'.center(4) }}| {{ 'a'.ljust(3,'.') }} {{ 'a_1'.isidentifier() }} {{ 'v1'.removeprefix('v') }} {{ 'aB'.swapcase() }}",
    'a a | True True 3 -1 3 -005 **ab*  a  | a.. True 1 Ab',
  ],
  [
    "{{ 'abcdef'[1:-1] }} {{ 'abcdef'[::-1] }} {{ 'abcdef'[::2] }} {{ 'a😀c'[1] }} {{ [1,2,3][-2:] }} {{ (1,2,3)[:1] }} {{ 'abc'[5:] }} {{ 'a😀'|length }} {{ 'abc'[2:0:-1] }} {{ '=' * 'abc'|length }} {{ [0] * 2 + [1] }}",
    'bcde fedcba ace 😀 [2, 3] (1,)  2 cb === [0, 0, 1]',
  ],
  [
    "{{ '%s-%03d %5.2f %-4s| %x %r %% %+d %e %g' % ('a',7,3.14159,'b',255,'q',3,1234.5,0.5) }} {{ '%(a)s' % {'a':1} }} {{ '%s' % [1] }} {{ '%s and %s'|format(1,none) }} {{ '%(x)s'|format(x=2) }} {{ '%.0f' % 2.5 }}",
    "a-007  3.14 b   | ff 'q' % +3 1.234500e+03 0.5 1 [1] 1 and None 2 2",
  ],
  [
    "{{ '{} {}'.format(1,true) }} {{ '{1}{0}{a!r}{{}}'.format('x','y',a='z') }} {{ '{:>5}|{:*^7}|{:05d}|{:,.2f}|{:#x}|{:.1%}|{:{}}|'.format('a','b',-42,1234567.891,255,0.256,'c',3) }} {{ '{0[k]}'.format({'k':1}) }}",
    "1 True yx'z'{}     a|***b***|-0042|1,234,567.89|0xff|25.6%|c  | 1",
  ],
  [
    "{% set l = [] %}{% for x in 'cab' %}{% set _ = l.append(x) %}{% endfor %}{{ l }}{% do l.sort() %}{{ l }}{{ l.pop() }}{{ l.extend([1]) }}{{ l.insert(0,2) }}{{ l }}{{ l.index('b') }}",
    "['c', 'a', 'b']['a', 'b', 'c']cNoneNone[2, 'a', 'b', 1]2",
  ],
  [
    "{% set d = {'a':1} %}{% set e = d %}{% do e.update({'z':2}, b=3) %}{{ d }}{{ d.pop('a') }}{{ d.setdefault('q',[]).append(1) }}{{ d }}{{ dict(d, k=1) }}",
    "{'a': 1, 'z': 2, 'b': 3}1None{'z': 2, 'b': 3, 'q': [1]}{'z': 2, 'b': 3, 'q': [1], 'k': 1}",
  ],
  [
    "{{ cookiecutter.update({'x': 1}) }}{{ cookiecutter.x }}{% do cookiecutter.tags.append('c') %}{{ cookiecutter.tags }}",
    "None1['a', 'b', 'c']",
  ],
  [
    "{% set ns = namespace(n=0, s='') %}{% for i in range(1,10,3) %}{% set ns.n = ns.n + i %}{% set ns.s %}{{ ns.s }}{{ i }}{% endset %}{% endfor %}{{ ns.n }} {{ ns.s }}",
    '12 147',
  ],
  [
    '{% set x = 0 %}{% for i in [1,2,3] %}{{ x }}{% set x = x + i %}{{ x }}{% endfor %}{{ x }}{% if true %}{% set y = 5 %}{% endif %}{{ y }}',
    '01020305',
  ],
  [
    '{% for i in range(6) %}{% if i == 1 %}{% continue %}{% elif i == 4 %}{% break %}{% else %}<{% endif %}{% for j in [1,2] %}{% if j == 2 %}{% break %}{% endif %}{{ j }}{% endfor %}{{ i }}{% endfor %}.',
    '<10<12<13.',
  ],
  [
    "{% for k, v in cookiecutter.db.items() if v %}{{ loop.index }}/{{ loop.length }}{{ k }}={{ v }}{{ ',' if not loop.last }}{{ loop.cycle('a',1.0) }}{{ loop.previtem|default('-') }}{{ loop.first }}{{ loop.revindex0 }}{% else %}no{% endfor %}{% for i in [] %}{% else %}empty{% endfor %}",
    "1/2z=1,a-True12/2m=é1.0('z', '1')False0empty",
  ],
  [
    "{% for a in [1,2] %}{% set outer = loop %}{% for b, (c, d) in [(1,'xy')] %}{{ outer.index }}{{ d }}{% endfor %}{% endfor %}{% set a, b = 'p q'.split() %}{{ b }}{% for (m, n) in [[1,2]] %}{{ n }}{% endfor %}",
    '1y2yq2',
  ],
  [
    "{% for n in [{'v':1,'c':[{'v':2,'c':[]}]}] recursive %}{{ n.v }}@{{ loop.depth }}[{{ loop(n.c) }}]{% endfor %}",
    '1@1[2@2[]]',
  ],
  [
    "{% macro m(a, b=[1], c=none) %}{{ a }}{{ b }}{{ c }}{{ cookiecutter.on }}{% endmacro %}{{ m(1) }} {{ m(true, c=2.0)|upper }} {{ m('x').lower() ~ m(2) }} {{ m is defined }}",
    '1[1]NoneTrue TRUE[1]2.0TRUE x[1]nonetrue2[1]NoneTrue True',
  ],
  [
    "{% macro f(n) %}{{ n }}{{ f(n-1) if n else '.' }}{{ n > 5 and f(9) }}{{ 1 or f(9) }}{% endmacro %}{{ f(2) }}",
    '210.False1False1False1',
  ],
  ["{% macro box(t) %}[{{ t }}{{ caller(1) }}]{% endmacro %}{% call(x) box('a') %}{{ x + 1 }}{% endcall %}", '[a2]'],
  ["{% set top = 'T' %}{% macro a() %}{{ top }}{{ b() }}{% endmacro %}{% macro b() %}B{% endmacro %}{{ a() }}", 'TB'],
  ['{% macro a() %}{{ late }}{% endmacro %}{% set late = 1 %}{{ a() }}{% set late = 2 %}{{ a() }}', '12'],
  ['{% macro a(x, y=x) %}{{ y }}{{ z is defined }}{% endmacro %}{{ a(3) }}', '3False'],
  [
    "{% filter upper|replace('A','b') %}a{{ 1 }}c{% endfilter %}{% set t | trim %} x {% endset %}[{{ t }}]{% set a = 1 %}{% with a = 2, b = a %}{{ a }}{{ b }}{% endwith %}{{ a }}{% with %}{% set a = 7 %}{% endwith %}{{ a }}{% with q = 1 %}{{ q }}{% endwith %}",
    'b1C[x]21111',
  ],
  ["a  {%- if true -%}  \n b {%+ endif %}\n{#- c -#} \nd {{- ' e' -}} \nf{# {{ #}\n", 'ab d ef\n'],
  [
    "{% raw %}{{ a }} {% if %}{% endraw %} {%- raw -%} ${{ b }} {%- endraw -%} c{{ '{{' }}{{ \"}}\" }} {{ {'a':{'b':1}} }}",
    "{{ a }} {% if %}${{ b }}c{{}} {'a': {'b': 1}}",
  ],
  [
    "{% if 1: %}a{% else: %}b{% endif %}{% for i in [1]: %}{{ i }}{% endfor %}{{ 'a' \"b\" }}{{ '\\x41\\u00e9\\101\\d' }}{{ 1_000 }}{{ 0x1f }}",
    'a1abAéA\\d100031',
  ],
  [
    "{{ 1 < 2 < 3 }} {{ 1 == 1.0 }} {{ true == 1 }} {{ '1' == 1 }} {{ [1] == (1,) }} {{ 'a' not in 'bc' }} {{ not 1 in [1] }} {{ 0 or '' or none }} {{ 1 and 'x' }} {{ -2**2 }} {{ -1|abs }} {{ [1,2] < [1,3] }}",
    'True True True False False True False None x 4 1 True',
  ],
  [
    "{{ x is defined }} {{ cookiecutter.no is not defined }} {{ x|default('d') }} {{ ''|default('d', true) }} {{ none|d('d') }} {{ 4 is divisibleby 2 }} {{ 3 is odd }} {{ 'a' is in 'abc' }} {{ 1 is number }} {{ 'a' is iterable }} {{ {} is mapping }} {{ true is sameas true }} {{ 'A' is upper }} {{ 2 is gt(1) }} {{ none is none }} {{ 'upper' is filter }}",
    'False True d d None True True True True True True True True True True True',
  ],
  [
    "{{ 'The quick-brown fox jumps--over the extraordinarily lazy dog.\\n\\nNext  one'|wordwrap(10) }}|{{ 'aaaaaaaaaa bb-cc dd'|wordwrap(4, false, '\\n# ') }}|{{ 'well-known e-mail a-b-cc'|wordwrap(6, break_on_hyphens=false) }}",
    'The quick-\nbrown fox\njumps--\nover the e\nxtraordina\nrily lazy\ndog.\n\nNext  one|aaaaaaaaaa\n# bb-\n# cc\n# dd|well-k\nnown\ne-mail\na-b-cc',
  ],
  [
    "{{ 'a\\n\\nb\\n'|indent }}|{{ 'a\\n\\nb'|indent(2, true, true) }}|{{ 'a\\nb'|indent('> ', first=true) }}|{{ 'foo bar baz qux'|truncate(9) }}|{{ 'foo bar baz qux'|truncate(9, true) }}|{{ 'foo bar baz qux'|truncate(11) }}|{{ 'foo bar baz'|truncate(8, end='…', leeway=0) }}|{{ 'a'|center(6) }}|",
    'a\n\n    b\n|  a\n  \n  b|> a\n> b|foo...|foo ba...|foo bar baz qux|foo…|  a   |',
  ],
  [
    "{{ 'aaa'|replace('a','b',2) }} {{ 12|replace(1,3) }} {{ 'ab'.replace('','-') }} {{ 'a$&'.replace('a','$&') }} {{ 'a b/c&é!'|urlencode }} {{ {'a b':'c/d'}|urlencode }} {{ '<a href=\"x\">\\'&'|e }} {{ '<'|e|e }} {{ '<' + 'a'|tojson }} {{ '<b>x</b>  &amp; y'|striptags }} {{ 'a b_c, d'|wordcount }} {{ '-a-'|trim('-') }} {{ {'a':'<','b':none}|xmlattr }}",
    'bba 32 -a-b- $&$& a%20b/c%26%C3%A9%21 a+b=c%2Fd &lt;a href=&#34;x&#34;&gt;&#39;&amp; &lt; &lt;"a" x & y 3 a  a="&lt;"',
  ],
  [
    "{{ 2.5|round }} {{ 3.5|round }} {{ 2.675|round(2) }} {{ 2.1|round(0,'ceil') }} {{ 5|round }} {{ 1250|round(-2) }} {{ '42'|int + 1 }} {{ '3.9'|int }} {{ 'x'|int(7) }} {{ 'ff'|int(base=16) }} {{ '3.10'|float }} {{ 'x'|float }} {{ true|int }} {{ none|int }} {{ 1500000|filesizeformat }} {{ 2048|filesizeformat(true) }} {{ 0.1 + 0.2 }}",
    '2.0 4.0 2.67 3.0 5 1200 43 3 7 255 3.1 0.0 1 0 1.5 MB 2.0 KiB 0.30000000000000004',
  ],
  [
    "{{ ['b','A','c']|sort }} {{ ['b','A']|sort(true, true) }} {{ ['a','A','b']|unique|list }} {{ [3,1]|min }} {{ ['a','B']|max }} {{ [1,2.5]|sum }} {{ 'abc'|reverse }} {{ [1,2]|reverse|list }} {{ 'abc'|first }} {{ [1,2]|last }} {{ {'b':1,'A':2}|dictsort }} {{ range(5)|batch(2,0)|list }} {{ range(5)|slice(3,'x')|list }} {{ {'b':1,'a':[2]}|pprint }} {{ {'a':1}|items|list }}",
    "['A', 'b', 'c'] ['b', 'A'] ['a', 'b'] 1 B 3.5 cba [2, 1] a 2 [('A', 2), ('b', 1)] [[0, 1], [2, 3], [4, 0]] [[0, 1], [2, 3], [4, 'x']] {'a': [2], 'b': 1} [('a', 1)]",
  ],
  [
    "{% set u = [{'n':'b','k':1},{'n':'a','k':0},{'n':'c','k':1}] %}{{ u|selectattr('k')|map(attribute='n')|join }} {{ u|rejectattr('n','equalto','a')|list|length }} {{ u|sort(attribute='k,n')|join('-', attribute='n') }} {{ u|map(attribute='z', default=1)|sum }} {% for g in u|groupby('k') %}{{ g.grouper }}{{ g.list|length }}{% endfor %} {{ ['a','']|select|map('upper')|list }} {{ [1,2,3]|reject('in',[2])|list }} {{ 'y' if []|select else 'n' }} {{ ['a b']|map('replace',' ','_')|first }}",
    "bc 2 a-b-c 3 0112 ['A'] [1, 3] y a_b",
  ],
  [
    "{% set c = joiner('|') %}{% set y = cycler(1,2) %}{% for i in 'abc' %}{{ c() }}{{ y.next() }}{% endfor %}{% set debug = 1 %}{% set größe = 2 %}{{ debug + größe }}{{ '{}{a}'.format(*[1], **{'a':2}) }}",
    '1|2|1312',
  ],
  [
    "{{ \"It's Ünïcödé — Straße, 1,000 & Œuvre’s Łódź!\"|slugify }} {{ 'Привет, Мир: ёж объём щука Юля'|slugify }} {{ 'Καλημέρα Κόσμε ψυχή'|slugify(separator='_') }} {{ 'a &amp; b_c 🚀'|slugify }} {{ 'The One two three'|slugify(max_length=9, word_boundary=true, stopwords=['the']) }} {{ 'Ab C|d'|slugify(lowercase=false, replacements=[['|','or']]) }} {{ '你好 a'|slugify(allow_unicode=true) }} {{ 'a_b.c'|slugify(regex_pattern='[^-a-z0-9_]+') }}",
    'it-s-unicode-strasse-1000-oeuvres-lodz privet-mir-ezh-obem-shchuka-iulia kalemera_kosme_psukhe a-b-c one-two Ab-Cord 你好-a a_b-c',
  ],
  [
    "{% now 'utc' %} {% now 'utc', '%Y %y %B %b %-d %e %A %a %j %H:%M:%S %I %p %f %z %Z %% %U %c %x %N' %}",
    '2026-01-31 2026 26 January Jan 31 31 Saturday Sat 031 22:04:05 10 PM 678000 +0000 UTC % 04 Sat Jan 31 22:04:05 2026 01/31/26 %N',
  ],
  [
    "{% now 'Europe/Berlin', '%F %T %z %Z' %} {% now 'America/New_York' + 'months=1, hours=2', '%F %T %z %Z' %} {% now 'utc' - 'days=31,years=1' %} {% now 'Asia/Kolkata' + 'months=6', '%F %R %z' %} {% now 'Europe/London' + 'weeks=20', '%F %R %z' %} {% now '+02:00', '%H' %}",
    '2026-01-31 23:04:05 +0100 CET 2026-02-28 19:04:05 -0500 EST 2024-12-31 2026-08-01 03:34 +0530 2026-06-20 22:04 +0100 00',
  ],
  [
    "{% set v = 1 %}{% include 'part.html' %}{{ w is defined }}{% include 'no' ignore missing %}{% include ['no', 'pa' ~ 'rt.html'] %}{% for v in [2] %}{% include 'part.html' with context %}{% endfor %}",
    '<1&>\nFalse<1&>\n<2&>\n',
  ],
  [
    "{% import 'macros.html' as m %}{% from 'macros.html' import tag as t, size with context %}{{ m.tag('<') }}{{ t(none) }}{{ size }}{{ m.size }}",
    '<<><None>[1.0][1.0]',
  ],
  ["{% extends 'base.yml' %}{% set z = 1 %}ignored{% block a %}<{{ super() }}{{ z }}>{% endblock a %}", 'A<"b"1>C\n'],
  ['\uFEFFbom {{ 1 }}', '\uFEFFbom 1'],
  [
    '  {% if 1 %}\n  a\n  {# c #}\n  {{ 1 }} {% if 1 %}\nb{% endif +%}\n  {%+ endif %}\n {% raw %}\n x\n  {% endraw %}\nz',
    '  a\n  1 b\n  \n x\nz',
    {trim_blocks: true, lstrip_blocks: true},
  ],
  [
    '{{ a }} [[ [1][0] ]] [% if 1 -%] {% x %}[% endif %][% raw %][[ b ]][% endraw %]',
    '{{ a }} 1 {% x %}[[ b ]]',
    {variable_start_string: '[[', variable_end_string: ']]', block_start_string: '[%', block_end_string: '%]'},
  ],
  ["a\n{{ 'b\n' }}\n", 'a\r\nb\r\n\r\n', {newline_sequence: '\r\n'}],
]

/** Jinja2 fails on each of these. */
export const REJECTED = [
  '{{ nope }}',
  '{{ cookiecutter.nope }}',
  '{% if cookiecutter.nope %}{% endif %}',
  '{{ cookiecutter.nope == 1 }}',
  '{{ cookiecutter.nope.x|default(1) }}',
  "{{ 'a' + 1 }}",
  '{{ 1/0 }}',
  "{{ 'a' < 1 }}",
  '{{ [1][3] }}',
  '{% for x in 3 %}{% endfor %}',
  '{% set a, b = [1] %}',
  '{{ ${a} }}',
  '${#array[@]}',
  '{% if 1 %}',
  '{% endif %}',
  '{{ 1|nope }}',
  "{{ 'a'.nope() }}",
  "{{ len('a') }}",
  "{% include 'no' %}",
  "{{ 'a'|upper(1) }}",
  '{% macro m(a) %}{{ a }}{% endmacro %}{{ m() }}',
  '{% macro m(a) %}{{ a }}{% endmacro %}{{ m(1, 2) }}',
]

/** Values that JavaScript or minijinja cannot take, each with the error's code and a part of its message. */
export const OUT_OF_RANGE = [
  ["{{ '%d' % 1e999 }}", 'render-failed', 'inf cannot be made a whole number'],
  ["{{ '%c' % 1114112 }}", 'render-failed', 'no character has the code 1114112'],
  ["{{ '%c' % -1 }}", 'render-failed', 'no character has the code -1'],
  ["{{ '{:.993e}'.format(8) }}", 'jinja-unsupported', '993 decimal places'],
  ["{{ '%.200g' % 8 }}", 'jinja-unsupported', '200 decimal places'],
  ["{{ ''|slugify(regex_pattern='[') }}", 'render-failed', 'regular expression'],
  ['{% for i in "a" %}{{ loop.cycle() }}{% endfor %}', 'render-failed', 'loop.cycle() needs values'],
]

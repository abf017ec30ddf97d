export const ANSWERS = {name: 'Ann Lee', age: 20, hobby: ['run', 'swim'], geek: true}

/** Each text, with what petridish 0.7.1 writes for it given the answers above. */
export const CASES = [
  ['{{ age }} {{ hobby }} {{ geek }} {{ 1.50 }} {{ [1, "a", false] }}', '20 [run, swim] true 1.5 [1, a, false]'],
  ['{{ "v" ~ age ~ 1 }} {{ age | json_encode }} {{ age | int | json_encode }}', 'v20.01 20.0 20'],
  ['{{ 7 / 2 }} {{ 6 / 2 }} {{ -7 % 3 }} {{ 1 + 2 * 3 }} {{ (1 + 2) * 3 }} {{ 0 / 0 }}', '3.5 3 -1 7 9 NaN'],
  ['{{ name ~ "x" | upper }} {{ hobby | length + 1 }} {{ 1 + 1.6 | round }}', 'ANN LEEX 3 3'],
  ['{{ "a\\n" }}{{ `b"` }}{{ "}}" }} <{{ "&" }}>', 'a\\nb"}} <&>'],
  ['{{ name or geek }} {{ not nope }} {{ age == 20 }} {{ age != "a" }}', 'true true true false'],
  ['{% if nope %}a{% elif nope.x or not hobby %}b{% elif nope | length %}c{% else %}d{% endif %}', 'd'],
  ['{{ nope | default(value="x") | upper }} {{ name | default(value="x") }}', 'X Ann Lee'],
  ['{{ "run" in hobby }} {{ "z" not in name }} {{ hobby.1 }} {{ hobby[0] }}', 'true true swim run'],
  [
    '{% for h in hobby %}{{ loop.index }}{{ loop.index0 + 1 }}{{ h }}{% if not loop.last %},{% endif %}{% endfor %}',
    '11run,22swim',
  ],
  [
    '{% set n = 0 %}{% set m = 0 %}{% for h in hobby %}{% set m = 5 %}{% set_global n = n + m %}{% endfor %}{{ n }} {{ m }}',
    '10 0',
  ],
  [
    '{% for i in range(end=9, start=1, step_by=2) %}{% if i == 3 %}{% continue %}{% elif i > 5 %}{% break %}{% endif %}{{ i }}{% endfor %}',
    '15',
  ],
  ['{% for i in [] %}a{% else %}b{% endfor %}{% for i in hobby %}{% break %}{% else %}c{% endfor %}', 'b'],
  [
    '{% for h in hobby %}{% for i in [1, 2, 3] %}{% if geek %}{% if i == 2 %}{% break %}{% endif %}-{% endif %}{{ i }}{% endfor %}{% if loop.last %}{% continue %}{% endif %}{{ h }}{% endfor %}.',
    '-1run-1.',
  ],
  ['{% for c in name %}{{ c }}.{% endfor %}', 'A.n.n. .L.e.e.'],
  [
    '{{ self::down(n=3) }}{% macro down(n, s="-") %}{{ n }}{% if n > 1 %}{{ s }}{{ self::down(n=n - 1) }}{% endif %}{% endmacro down %}',
    '3-2-1',
  ],
  [
    '{% set x = 1 %}{% macro a() %}{{ x | default(value="no") }} {{ self::b() }}{% endmacro %}{% macro b() %}{{ name }}{% endmacro %}{{ self::a() }}',
    'no Ann Lee',
  ],
  [
    '{% filter upper %}a{% filter replace(from="b", to="c") %}b{% endfilter %}{% endfilter %}{% block x %}y{% endblock x %}',
    'ACy',
  ],
  ['a \r\n{{- age -}}\n b {#- c -#} d{% raw -%} {{ e }} {%- endraw %}\r\n{ {{- age }}', 'a20bd{{ e }}\r\n{20'],
  [
    '{{ name is containing("nn") }} {{ age is odd }} {{ age is divisibleby(5) }} {{ nope is not defined }} {{ name is matching("^A") }} {{ name is starting_with("B") }}',
    'true false true true true false',
  ],
  [
    '{{ "Crème Brûlée & Straße!" | slugify }} {{ "it\'s foo-bar" | title }} {{ "aB c" | capitalize }}',
    "creme-brulee-strasse It's Foo-Bar Ab c",
  ],
  [
    '{{ name | truncate(length=3) }} {{ name | wordcount }} {{ "a/b c%é" | urlencode }} {{ "a/b-" | urlencode_strict }}',
    'Ann… 2 a/b%20c%%C3%A9 a%2Fb%2D',
  ],
  [
    '{{ "</a\'>" | escape }} {{ "\'/" | escape_xml }} {{ "<b>x</b>" | striptags }} {{ "a\'" | addslashes }}',
    "&lt;&#x2F;a&#x27;&gt; &apos;/ x a\\'",
  ],
  ['{{ "a\n\nb\n" | indent }}|{{ "xxay" | trim_start_matches(pat="x") | trim_end_matches(pat="y") }}', 'a\n\n    b|a'],
  [
    '{{ "b,A,a,c" | split(pat=",") | unique | sort | reverse | slice(end=-1) | concat(with=1) | join(sep="+") }}',
    'c+b+1',
  ],
  [
    '{{ hobby | first }} {{ hobby | last }} {{ hobby | nth(n=5) }}|{{ hobby | json_encode(pretty=true) }}',
    'run swim |[\n  "run",\n  "swim"\n]',
  ],
  ['{% for k, v in hobby | reverse | group_by(attribute="") %}{{ k }}={{ v }};{% endfor %}', 'run=[run];swim=[swim];'],
  [
    '{{ "0xff" | int(base=16) }} {{ "2.9" | int }} {{ "x" | int(default=4) }} {{ "1.5" | float }} {{ -2.5 | round }} {{ 1.234 | round(method="ceil", precision=2) }}',
    '255 2 4 1.5 -3 1.24',
  ],
  [
    '{{ age | pluralize }} {{ 1500 | filesizeformat }} {{ 1024 | filesizeformat }} {{ 0 | filesizeformat }} {{ -3 | abs }}',
    's 1.46 kB 1 kB 0 B 3',
  ],
  ['{{ 1700000000 | date }} {{ "2024-03-05" | date(format="%-d %B %y, %a %Z") }}', '2023-11-14 5 March 24, Tue UTC'],
  [
    '{{ "2024-07-01T23:30:00.5+02:00" | date(format="%+ %3f", timezone="Asia/Kolkata") }}',
    '2024-07-02T03:00:00.500+05:30 500',
  ],
  [
    '{% include "none" ignore missing %}{{ get_env(name="UNSET_NAME", default="d") }} {{ get_random(start=4, end=5) }}',
    'd 4',
  ],
]

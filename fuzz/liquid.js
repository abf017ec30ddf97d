// What the two Liquid targets share.
import {COPIED, REFUSED, RENDERED} from '../test/engines/liquid-rust.cases.js'
import {LITERALS} from './fixtures.js'
import {words} from './inputs.js'

export const LIQUID = {
  seeds: [...Object.values(RENDERED).flatMap((cases) => cases.map(([text]) => text)), ...COPIED, ...REFUSED],
  tokens: [
    ...words(`{{ }} {% %} {{- -%} \${{ | : , . .. ( ) [ ] = == contains and or not nil empty blank if else elsif endif
      for endfor in case when raw endraw comment endcomment capture assign forloop limit offset reversed`),
    ' ',
    ' | size',
    ' and t',
  ],
  chains: [
    '{{ s« | upcase» }}',
    '{{ map«.a» }}',
    '{{ list«[0]» }}',
    '{% if «t and »t %}{% endif %}',
    '{% if «t or »t %}{% endif %}',
    '{% if t %}«{% elsif t %}»{% endif %}',
    '{% case n %}{% when «1, »1 %}{% endcase %}',
    '{{ s« » }}',
    '«{% raw %}»',
  ],
  nests: [
    ['{% if t %}', '{% endif %}'],
    ['{% for i in list %}', '{% endfor %}'],
    ['{% capture s %}', '{% endcapture %}'],
    ['{% comment %}', '{% endcomment %}'],
    ['list[', ']'],
    ['(', '..2)'],
  ],
}

export const LIQUID_RULES = {
  ...LITERALS,
  start: ['<tag>', '<tag>', '<tag> <start>'],
  value: words(
    '<name> <name> <name> <int> <int> <float> <string> <string> <name>.<key> <name>[<value>] nil true empty',
  ),
  chain: ['<value> | <filter>', '<value>', '<chain> | <filter>'],
  test: ['<value>', '<value> <comparison> <value>', '<test> and <test>', '<test> or <test>'],
  comparison: words('== != < > <= >= contains'),
  range: ['<name>', '(<int>..<int>)', '(<value>..<value>)'],
  option: ['', '', 'reversed', 'limit:<value>', 'offset:<value>', 'limit:<int> offset:<int>'],
  tag: [
    ...Array(6).fill('{{ <chain> }}'),
    '{%- assign <name> = <chain> -%}',
    '{% if <test> %}<start>{% elsif <test> %}b{% else %}c{% endif %}',
    '{% unless <test> %}<start>{% endunless %}',
    '{% for i in <range> <option> %}{{ i }}{{ forloop.<key> }}<start>{% else %}e{% endfor %}',
    '{% tablerow i in <range> cols:<value> <option> %}<start>{% endtablerow %}',
    '{% case <value> %}{% when <value>, <value> %}<start>{% else %}e{% endcase %}',
    '{% capture <name> %}<start>{% endcapture %}',
    '{% cycle <value>, <value> %}{% increment <key> %}{% decrement <name> %}',
    '{% raw %}<start>{% endraw %}{% comment %}<start>{% endcomment %}',
    '{% if <test> %}{% break %}{% else %}{% continue %}{% endif %}',
  ],
}

export const callOf = (name, count) => (count === 0 ? name : `${name}: ${Array(count).fill('<value>').join(', ')}`)

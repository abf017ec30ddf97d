import {createHandlebars} from '../../src/engines/handlebars.ts'
import {HELPERS} from '../../src/engines/handlebars/helpers.ts'
import {limits, LITERALS, variables} from '../fixtures.js'
import {words} from '../inputs.js'

const NAMES = Object.keys(HELPERS)

export default {
  seeds: [
    '{{s}} {{{u}}} {{&s}} {{[s]}} {{this.map.id}} {{! note }} {{!-- }} --}}',
    'a \n{{~#if t~}} b {{~else~}} c {{~/if~}}\n',
    '\\{{s}} \\\\{{s}} {"a":{"b":{{n}}}}',
    '{{{{raw}}}} {{s}} \\{{s}} {{{{/raw}}}}',
    '{{replace s "\\\\" "\\u00e9"}} {{down (prepend s "OH ")}} {{default unset 1}}',
    '{{#each list as |it i|}}{{i}}{{it}}{{@last}}{{../s}}{{@root.n}}{{/each}}',
    '{{#with map}}{{id}}{{^}}b{{/with}}{{lookup list 1}}{{> partial a=1}}{{#*inline "a"}}{{/inline}}',
  ],
  tokens: [
    ...words('{{ }} {{{ }}} {{{{ {{# {{/ {{^ {{> {{! ~ ( ) [ ] ../ ./ @ = | else as this null \\'),
    ' ',
    ...NAMES,
  ],
  chains: [
    '{{«../»s}}',
    '{{s«.a»}}',
    '{{and« t»}}',
    '{{#if t}}«{{else if t}}»{{/if}}',
    '{{s« »}}',
    '« »a {{~s}}',
    '«\\»{{s}}',
  ],
  nests: [
    ['(not ', ')'],
    ['{{#if t}}', '{{/if}}'],
    ['{{#each @root.list}}', '{{/each}}'],
    ['{{{{raw}}}}', '{{{{/raw}}}}'],
  ],
  grammar: {
    ...LITERALS,
    start: ['<tag>', '<tag>', '<tag> <start>'],
    helper: NAMES,
    path: words('<name> <name> <name>.<key> this ../<name> @root.<name> @index @key list.[<int>]'),
    value: words('<path> <path> <string> <string> <int> <float> true null (<call>)'),
    call: ['<helper> <path>', '<helper> <value>', '<helper> <value> <value>', '<helper> <value> <value> <value>'],
    tag: [
      '{{<path>}}',
      '{{<call>}}',
      '{{{<call>}}}',
      '{{~<call> <key>=<value>~}}',
      '{{#if <value>}}<start>{{else}}<start>{{/if}}',
      '{{#unless <value>}}<start>{{/unless}}',
      '{{#each <value> as |<name> <key>|}}<start>{{else}}e{{/each}}',
      '{{#with <value>}}<start>{{/with}}',
      '{{{{raw}}}}<start>{{{{/raw}}}}',
    ],
  },
  async run(text, {parsed}) {
    const engine = createHandlebars({limits, seed: 'seed', password: 'password'})
    engine.survey(text, 'a.hbs')
    parsed()
    await engine.render(text, variables(), 'a.hbs')
  },
}

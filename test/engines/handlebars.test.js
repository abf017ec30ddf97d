import {expect, test} from 'vitest'
import {createHandlebars} from '../../src/engines/handlebars.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'

const VARIABLES = {
  a: 'Hello everybody',
  html: `<a b="c">'&\``,
  no: '',
  yes: 'y',
  'a-b': 'dash',
  n: 2,
  list: ['x', 'y'],
  tag: '{{a}}',
  dir: 'p\\q',
}
const render = (text, options, variables = VARIABLES) =>
  createHandlebars({limits: DEFAULT_LIMITS, seed: 'seed', ...options}).render(text, variables, 'f.hbs')

test.each([
  ['{{html}}', '&lt;a b&#x3D;&quot;c&quot;&gt;&#x27;&amp;&#x60;'],
  ['{{{html}}}|{{&html}}|{{append html ""}}', Array(3).fill(VARIABLES.html).join('|')],
  ['{{tag}} {{a-b}} {{[a-b]}} {{this.yes}}', '{{a}} dash dash y'],
  ['{{#if yes}}\n  a\n{{/if}}\n{{! note }}\r\n', '\n  a\n\n\r\n'],
  ['a \n{{~#if no~}} b {{~else~}} c {{~/if~}}\n d {{yes~}} e', 'acd ye'],
  ['\\{{a}} \\\\{{yes}} "x\\\\" 🐀', '{{a}} \\y "x\\\\" 🐀'],
  ['{{{{raw}}}} {{a}} \\{{a}} {{{{/raw}}}}', '{{a}} {{a}} '],
  ['{"a":{"b":{{yes}}}} \\{{a}}}', '{"a":{"b":y}} {{a}}}'],
  ['{{yes~}} {{! note }} x', 'yx'],
  ['{{replace a "everybody" "$&"}}|{{replace a everybody world}}|{{replace yes "" "-"}}', 'Hello $&|Hello world|-y-'],
  ['{{replace dir "\\\\" "/"}}{{append yes "\\n\\"\\u00e9"}}', 'p/qy\n"é'],
  [
    '{{up a}} {{down (prepend a "OH ")}} {{default unset "d"}} {{default yes "d"}}',
    'HELLO EVERYBODY oh hello everybody d y',
  ],
  ['{{#if (and (eq yes "y") (not unset))}}1{{/if}}{{#unless (gt n 2)}}2{{/unless}}', '12'],
  ['{{#each list as |it i|}}{{i}}{{it}}{{this}}{{@last}}{{../yes}}{{@root.n}} {{/each}}', '0xxfalsey2 1yytruey2 '],
  ['{{#with no}}a{{else}}b{{/with}}{{#with yes}}{{this}}{{/with}}{{lookup list 1}}', 'byy'],
  ['{{#if a.length}}1{{/if}}{{#if constructor}}2{{/if}}{{lookup this "__proto__"}}{{lookup list "map"}}', ''],
])('%j renders as %j', async (text, expected) => {
  expect(await render(text)).toBe(expected)
})

test.each([
  ['\n{{unset}}', 'unknown-variable'],
  ['\n{{up unset}}', 'unknown-variable'],
  ['\n{{a.constructor}}', 'unknown-variable'],
  ['\n{{toString a}}', 'unknown-helper'],
  ['\n{{> partial}}', 'unsupported-construct'],
  ['\n{{#if a}}{{else if no}}{{/if}}', 'unsupported-construct'],
  ['\n{{#if a}}', 'template-syntax'],
  ['\n{{#if a}}{{/each}}', 'template-syntax'],
  ['\n{{encrypt a}}', 'render-failed'],
])('%j is refused on its line as %s', async (text, code) => {
  await expect(render(text)).rejects.toMatchObject({code, file: 'f.hbs', line: 2, exitCode: 3})
})

test.each([
  ['nested loops', `${'{{#each @root}}'.repeat(20)}${'{{/each}}'.repeat(20)}`],
  ['a text that keeps growing', `{{up ${'(replace '.repeat(30)}a${' "" a)'.repeat(30)}}}`],
  ['deep nesting', `${'{{#if a}}'.repeat(200)}${'{{/if}}'.repeat(200)}`],
])('%s passes a limit', async (_name, text) => {
  await expect(render(text, {limits: {...DEFAULT_LIMITS, steps: 50_000}})).rejects.toMatchObject({
    code: 'limit-exceeded',
  })
})

test('what encrypt gives opens with the same key and no other', async () => {
  const sealed = await render('{{encrypt a}}', {password: 'key'})
  expect(await render('{{decrypt sealed}}', {password: 'key'}, {sealed})).toBe(VARIABLES.a)
  await expect(render('{{decrypt sealed}}', {password: 'other'}, {sealed})).rejects.toThrow('does not open')
})

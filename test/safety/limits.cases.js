// Templates that pass a limit at its default. A case is [what, the limit's name, its tree, the commands that meet it].
import {HEADER} from '../support/workspace.js'

export const MB = 1024 * 1024
export const times = (count, make) => Array.from({length: count}, (_, index) => make(index))
const lines = (count, make) => times(count, make).join('\n')
const nest = (open, inner, close, depth = 20_000) => open.repeat(depth) + inner + close.repeat(depth)

const [ALL, READING] = [
  ['create', 'validate', 'info'],
  ['create', 'validate'],
]
const COOKIE = '{{cookiecutter.name}}'
const SCAFFOLD = 'name: a\ndescription: b\nlanguage: c\n'

const renamed = (files, rename) => Object.fromEntries(Object.entries(files).map(([name, text]) => [rename(name), text]))
const asFiles = (files) => (typeof files === 'string' ? {'a.txt': files} : files)
const copies = (count, text) => Object.fromEntries(times(count, (index) => [`f${index}.txt`, text]))

// Each takes one file's text, or a tree, and more for its manifest.
export const x402 = (files, more = '') => ({'x402.toml': HEADER + more, ...asFiles(files)})
export const cargo = (files, more = '') => ({'cargo-generate.toml': more, ...asFiles(files)})
export const jinja = (files, more = {}) => ({
  'cookiecutter.json': JSON.stringify({name: 'app', ...more}),
  ...renamed(asFiles(files), (name) => `${COOKIE}/${name}`),
})
export const tera = (files, more = '') => ({
  'petridish.toml': `[petridish]\n${more}`,
  ...renamed(asFiles(files), (name) => `{{ project_name }}/${name}`),
})
export const handlebars = (files, more = '') => ({
  'template.toml': `[variables]\n${more}`,
  ...renamed(asFiles(files), (name) => `template/${name}.hbs`),
})
export const rhai = (script, count = 1) =>
  cargo({'a.txt': '', 'h.rhai': script}, `[hooks]\npre = ${JSON.stringify(times(count, () => 'h.rhai'))}`)
export const spawnpoint = (files, more = 'variables: []') => ({'scaffold.yaml': SCAFFOLD + more, ...asFiles(files)})
const liftoff = (more) => ({'a.sane': `language = "c"\n${more}`})

const loop = (count, body) => `{% for i in (1..${count}) %}${body}{% endfor %}`
const range = (count, body) => `{% for i in range(${count}) %}${body}{% endfor %}`
const teraRange = (count, body) => range(`end=${count}`, body)
const doubled = (count, seed = 'x') => `{% assign s = "${seed}" %}${loop(count, '{% assign s = s | append: s %}')}`

const PADDING = `\n# ${'x'.repeat(MB)}`
export const MANIFESTS = [
  ['x402.toml', 'manifest_bytes', () => x402('', PADDING), ALL],
  ['cargo-generate.toml', 'manifest_bytes', () => cargo('', PADDING), ALL],
  ['cookiecutter.json', 'manifest_bytes', () => jinja('', {PADDING}), ALL],
  ['petridish.toml', 'manifest_bytes', () => tera('', PADDING)],
  ["guidon's template.toml", 'manifest_bytes', () => handlebars('', PADDING)],
  ['scaffold.yaml', 'manifest_bytes', () => spawnpoint('', PADDING)],
  ['a .sane file', 'manifest_bytes', () => liftoff(PADDING)],
  ['a .genignore', 'manifest_bytes', () => cargo({'.genignore': PADDING})],
  ['a Rhai script', 'manifest_bytes', () => rhai(`//${'x'.repeat(MB)}`), READING],
]

const chain = (count, make) => Object.assign({}, ...times(count, make))
const aliases = lines(30, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`)
const [IFS, PARENTHESES] = [nest('{% if true %}', '', '{% endif %}'), nest('(', '1', ')')]

export const NESTING = [
  ['folders', 'depth', () => cargo({[`${'d/'.repeat(101)}a`]: ''}), ALL],
  ['folders under a glob', 'depth', () => x402({[`${'d/'.repeat(101)}a`]: ''}, '[files]\ninclude = ["**"]'), READING],
  ['folders that a name renders to', 'depth', () => x402({'{{d}}': ''}, `[derived]\nd = "${'d/'.repeat(101)}a"`)],
  ['TOML lists', 'depth', () => x402('', `a = ${nest('[', '', ']')}`), ALL],
  ['TOML inline tables', 'depth', () => cargo('', `a = ${nest('{a=', '1', '}')}`)],
  ['TOML dotted keys', 'depth', () => tera('', `${'a.'.repeat(100_000)}a = 1`)],
  ['TOML headers', 'depth', () => x402('', `[${'a.'.repeat(100_000)}a]`)],
  ['JSON', 'depth', () => ({'cookiecutter.json': `{"a": ${nest('[', '', ']', 400_000)}}`}), ALL],
  ['JSON that never closes', 'depth', () => ({'cookiecutter.json': `${'['.repeat(900_000)},`})],
  ['YAML in brackets', 'depth', () => spawnpoint('', `a: ${nest('[', '', ']', 400_000)}`), ALL],
  ['YAML in dashes', 'depth', () => spawnpoint('', `a:\n${'- '.repeat(400_000)}a`)],
  ['YAML aliases that multiply', 'aliases', () => spawnpoint('', `a0: &a0 [x]\n${aliases}`), ALL],
  ['a YAML alias within itself', 'depth', () => spawnpoint('', 'variables: &a [*a]')],
  ['sane', 'depth', () => liftoff(`a = ${nest('[', '', ']')}`), ALL],
  ["blocks in x402's Liquid", 'depth', () => x402(IFS), READING],
  ["blocks in cargo-generate's Liquid", 'depth', () => cargo(IFS), READING],
  ['blocks in Jinja', 'depth', () => jinja(IFS), READING],
  ['blocks in Tera', 'depth', () => tera(IFS), READING],
  ['blocks in Handlebars', 'depth', () => handlebars(nest('{{#if a}}', '', '{{/if}}')), ALL],
  ['blocks in Rhai', 'depth', () => rhai(nest('if true {', '', '}')), READING],
  ["an expression in x402's Liquid", 'depth', () => x402(`{{ ${nest('a[', '0', ']')} }}`)],
  ["an expression in cargo-generate's Liquid", 'depth', () => cargo(`{{ ${nest('a[', '0', ']')} }}`)],
  ['an expression in Jinja', 'depth', () => jinja(`{{ ${PARENTHESES} }}`)],
  ['an expression in Tera', 'depth', () => tera(`{{ ${PARENTHESES} }}`)],
  ['an expression in Handlebars', 'depth', () => handlebars(`{{up ${nest('(up ', '"a"', ')')}}}`)],
  ['an expression in Rhai', 'depth', () => rhai(PARENTHESES)],
  ['a Liquid file that includes itself', 'depth', () => x402('{% include "a.txt" %}')],
  ['a Jinja file that includes itself', 'depth', () => jinja('{% include "a.txt" %}')],
  ['a Jinja macro that calls itself', 'depth', () => jinja('{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}')],
  [
    'a Tera macro that calls itself',
    'depth',
    () => tera('{% macro m() %}{{ self::m() }}{% endmacro %}{{ self::m() }}'),
  ],
  ['a Rhai function that calls itself', 'depth', () => rhai('fn f() { f() } f()')],
  ['a Rhai script that imports itself', 'depth', () => rhai('import "h" as h;')],
  [
    "cargo-generate's sub-templates",
    'depth',
    () => chain(103, (n) => ({[`${'d/'.repeat(n)}cargo-generate.toml`]: '[template]\nsub_templates = ["d"]'})),
    READING,
  ],
  [
    "cookiecutter's nested templates",
    'depth',
    () => ({
      'cookiecutter.json': '{"templates": {"a": {"path": "t0"}}}',
      ...chain(102, (n) => ({[`t${n}/cookiecutter.json`]: `{"templates": {"a": {"path": "../t${n + 1}"}}}`})),
    }),
    READING,
  ],
]

const SPENT = 'steps|milliseconds'
const GROWN = 'steps|rendered_file_bytes'
/** For a limit that takes a second or two to reach, so that on a slow or busy machine time can run out first. */
const orLate = (limit) => `${limit}|milliseconds`
const liquids = (what, limit, text, commands) => [
  [`${what} in x402's Liquid`, limit, () => x402(text()), commands],
  [`${what} in cargo-generate's Liquid`, limit, () => cargo(text()), commands],
]
const inNamespace = (first, next) => `{% set n = namespace(s=${first}) %}${range(99, `{% set n.s = ${next} %}`)}`
const inTera = (first, next) => `{% set_global s = ${first} %}${teraRange(99, `{% set_global s = ${next} %}`)}`
const list = '{% assign l = "a,b" | split: "," %}'

export const LOOPS = [
  ...liquids('endless loops', SPENT, () => loop(9999, loop(9999, loop(9999, '')))),
  ['endless loops in Jinja', SPENT, () => jinja(range(999, range(999, range(999, range(999, '')))))],
  ['endless loops in Tera', SPENT, () => tera(teraRange(999, teraRange(999, teraRange(999, teraRange(999, '')))))],
  ['endless loops in Handlebars', SPENT, () => handlebars(nest('{{#each @root}}', '', '{{/each}}', 60), 'a = 1')],
  ['an endless loop in Rhai', SPENT, () => rhai('loop { try { loop {} } catch {} }')],
  ['an endless condition', SPENT, () => cargo('', `[conditional.'loop {}']\nignore = []`)],
  ['an endless filter script', SPENT, () => cargo({'a.txt': '{{ "h.rhai" | rhai }}', 'h.rhai': 'loop {}'})],
  [
    'an endless loop after 30 MB of text',
    SPENT,
    () => x402('x'.repeat(30 * MB) + loop(9999, loop(9999, loop(9999, '')))),
  ],
  ...liquids('a doubling text', GROWN, () => doubled(99, 'ж')),
  ...liquids('a doubling list', GROWN, () => list + loop(99, '{% assign l = l | concat: l %}')),
  ['a doubling text in Jinja', GROWN, () => jinja(inNamespace('"ж"', 'n.s ~ n.s'))],
  ['a doubling list in Jinja', GROWN, () => jinja(inNamespace('[1]', 'n.s + n.s'))],
  ['a doubling text in Tera', orLate(GROWN), () => tera(inTera('"ж"', 's ~ s'))],
  ['a doubling list in Tera', orLate(GROWN), () => tera(inTera('[1]', 's | concat(with=s)'))],
  [
    'a growing text in Handlebars',
    GROWN,
    () => handlebars(`{{up ${nest('(replace ', '"a"', ' "a" "aaaaaaaa")', 40)}}}`),
  ],
  ['a doubling text in Rhai', GROWN, () => rhai('let s = "ж"; loop { s += s }')],
  ['a doubling list in Rhai', GROWN, () => rhai('let l = [1]; loop { l += l }')],
]

const LINE = 'x'.repeat(100_000)
const FILE = 'rendered_file_bytes'
export const SIZES = [
  ['a file of 65 MB with a tag', FILE, () => x402(`{{ 1 }}${'x'.repeat(65 * MB)}`), READING],
  ...liquids('long output', FILE, () => loop(9999, LINE)),
  ['long output in Jinja', orLate(FILE), () => jinja(range(9999, LINE))],
  ['long output in Tera', orLate(FILE), () => tera(teraRange(9999, LINE))],
  ['long output in Handlebars', FILE, () => handlebars('{{a}}'.repeat(9999), `a = "${LINE}"`)],
  ['long output from Rhai', FILE, () => rhai(`for i in 0..9999 { file::write("f" + i, "${LINE}") }`)],
  [
    'long output from placeholders',
    FILE,
    () => spawnpoint('@'.repeat(9999), `variables: [{name: a, prompt: a, placeholderValue: "@", default: ${LINE}}]`),
  ],
  [
    'long output in liftoff',
    FILE,
    () => liftoff(`author = "${LINE}"\nfiles = [{name = "a", content = "${'$(author)'.repeat(9999)}"}]`),
  ],
  ...liquids('millions of tags', 'tokens', () => '{{ 1 }}'.repeat(2_000_000), READING),
  ['millions of tags in Jinja', 'tokens', () => jinja('{{ 1 }}'.repeat(2_000_000)), READING],
  ['millions of tags in Tera', 'tokens', () => tera('{{ 1 }}'.repeat(2_000_000)), READING],
  ['millions of tags in Handlebars', 'tokens', () => handlebars('{{ a }}'.repeat(2_000_000), 'a = ""')],
  ...liquids('one tag of 8 MB', 'tokens', () => `{{ 1${'|abs'.repeat(2_000_000)} }}`),
  ['one tag of 8 MB in Jinja', 'tokens', () => jinja(`{{ [${'1,'.repeat(4_000_000)}] }}`)],
  ['one tag of 8 MB in Tera', 'tokens', () => tera(`{{ [${'1,'.repeat(4_000_000)}] }}`)],
  ['one tag of 8 MB in Handlebars', orLate('tokens'), () => handlebars(`{{or ${'1 '.repeat(4_000_000)}}}`)],
]

const [EVIL, BAIT] = ['^(a+)+$', `${'a'.repeat(50)}!`]
const [STARS, LONG_NAME] = [`${'*a'.repeat(20)}*[b]`, 'a'.repeat(200)]
const [GLOBSTARS, DEEP_PATH] = [`${'**/a/'.repeat(20)}[b]`, `${'a/'.repeat(90)}a`]
const TIME = 'milliseconds'
const parameters = (count, pattern, bait) =>
  lines(count, (n) => `[parameters.p${n}]\ntype = "string"\npattern = '${pattern}'\ndefault = "${bait}"`)

export const PATTERNS = [
  ["fifty of x402's parameters", TIME, () => x402('', parameters(50, EVIL, BAIT)), ['validate']],
  [
    "fifty of cargo-generate's placeholders",
    TIME,
    () =>
      cargo(
        '',
        lines(
          50,
          (n) => `[placeholders.p${n}]\ntype = "string"\nprompt = "p"\nregex = '${EVIL}'\nchoices = ["${BAIT}"]`,
        ),
      ),
    ['info'],
  ],
  [
    "petridish's prompt",
    TIME,
    () => tera('', `[[prompts]]\nname = "p"\ntype = "string"\nregex = '${EVIL}'\ndefault = "${BAIT}"`),
  ],
  [
    "spawnpoint's variable",
    TIME,
    () =>
      spawnpoint(
        '',
        `variables: [{name: a, prompt: a, placeholderValue: x, validationRegex: '${EVIL}', default: "${BAIT}"}]`,
      ),
  ],
  ["a Rhai script's prompt", TIME, () => rhai(`variable::prompt("p", "${BAIT}", "${EVIL}")`)],
  ["Tera's matching", TIME, () => tera(`{% set s = "${BAIT}" %}{% if s is matching("${EVIL}") %}{% endif %}`)],
  ["Jinja's slugify", TIME, () => jinja(`{{ "${'a'.repeat(50)}b" | slugify(regex_pattern="${EVIL}") }}`)],
  ["x402's include", TIME, () => x402({[LONG_NAME]: ''}, `[files]\ninclude = ["${STARS}"]`)],
  ["x402's exclude", TIME, () => x402({[LONG_NAME]: ''}, `[files]\nexclude = ["${STARS}"]`), ['validate']],
  ["cargo-generate's exclude", TIME, () => cargo({[DEEP_PATH]: ''}, `[template]\nexclude = ["${GLOBSTARS}"]`)],
  ['a .genignore', TIME, () => cargo({[DEEP_PATH]: '', '.genignore': GLOBSTARS})],
]

const TOTAL = 'rendered_total_bytes'
const longNames = (count) => chain(count, (n) => ({[`${'a'.repeat(245)}${n}`]: ''}))
export const TOTALS = [
  ['files of 32 MB each', TOTAL, () => x402(copies(100, `${doubled(24, 'ж')}{{ s }}`))],
  [
    'files that repeat one answer',
    TOTAL,
    () => x402(copies(100, '{{ a }}'.repeat(4000)), `[derived]\na = "${'x'.repeat(4000)}"`),
  ],
  [
    'derived variables of 32 MB each',
    TOTAL,
    () =>
      x402(
        lines(100, (n) => `{{ d${n} | size }}`),
        `[derived]\n${lines(100, (n) => `d${n} = '${doubled(25)}{{ s }}'`)}`,
      ),
  ],
  ['names of 30 MB each', orLate(TOTAL), () => jinja(chain(100, (n) => ({[`{{ 'x' * 30000000 }}${n}`]: ''})))],
  [
    'variables that scripts set',
    orLate(`${TOTAL}|${FILE}`),
    () =>
      rhai(
        'let s = "a"; for i in 0..22 { s += s } let n = 0; while variable::is_set("v" + n) { n += 1 } variable::set("v" + n, s.to_upper());',
        500,
      ),
  ],
  ['slow files', TIME, () => x402(copies(500, loop(300, loop(300, ''))))],
  ['slow scripts', TIME, () => rhai('for i in 0..500000 {}', 2000)],
  ['slow patterns', TIME, () => x402('', parameters(2000, EVIL, `${'a'.repeat(23)}!`))],
  ['slow globs', TIME, () => x402(longNames(500), '[files]\nexclude = ["*a*a*a*[b]"]')],
  [
    'ignore rules that multiply',
    'manifest_bytes',
    () => cargo({'.genignore': lines(15_000, (n) => `${'{a,b}'.repeat(8)}${n}`)}),
  ],
  [
    'copy-only patterns',
    TIME,
    () => jinja(longNames(500), {_copy_without_render: times(5000, (n) => `*${'a'.repeat(120)}b${n}`)}),
  ],
  [
    'links to one large file',
    'unpacked_bytes',
    () => ({...jinja(chain(300, (n) => ({[`${n}.bin`]: {link: '../big'}}))), big: Buffer.alloc(10 * MB)}),
  ],
]

/** Every way through these layers leads to the same last template. */
function layeredTemplates(layers) {
  const offer = (folder) => JSON.stringify({templates: {a: {path: `${folder}a`}, b: {path: `${folder}b`}}})
  const last = (side) => renamed(jinja(''), (name) => `${layers}${side}/${name}`)
  const layer = (n) => ({
    [`${n}a/cookiecutter.json`]: offer(`../${n + 1}`),
    [`${n}b/cookiecutter.json`]: offer(`../${n + 1}`),
  })
  return {'cookiecutter.json': offer('0'), ...chain(layers, layer), ...last('a'), ...last('b')}
}

/** Just within the limits, where most memory is taken: [what, the command, its tree]. */
export const WITHIN = [
  ["the most tags in x402's Liquid", 'create', () => x402('{{- 1}}'.repeat(133_000))],
  ['a file of 60 MB', 'create', () => x402(`{{ 1 }}${'x'.repeat(60 * MB)}`)],
  ['ten million lines in Jinja', 'create', () => jinja(`{{ cookiecutter.name }}${'x\r\n'.repeat(10 * MB)}`)],
  ['180 MB of rendered text', 'create', () => x402(copies(22, `${doubled(23)}{{ s }}`))],
  ['a billion ways through nested templates', 'validate', () => layeredTemplates(30)],
]

import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {isWindows, workspace, writeTree} from '../support/workspace.js'

const MANIFEST = 'cargo-generate.toml'
const NAME = '{{project-name}}'
const define = (...pairs) => pairs.flatMap((pair) => ['--define', pair])
const placesOf = (problems) => problems.map(({severity, code, file, line}) => `${severity} ${code} ${file}:${line}`)

async function generate(tree, args, options) {
  const space = workspace()
  const {code, json} = await space.create(tree, args, options)
  expect(json.error).toBeUndefined()
  expect(code).toBe(0)
  return {files: space.tree('app'), warnings: json.warnings}
}

async function validate(tree) {
  const space = workspace()
  const {code, json} = await space.run(['validate', space.template(tree), '--json'])
  return {code, places: placesOf(json.problems).sort()}
}

describe('built-in variables', () => {
  const ALL = {
    out: `${NAME}|{{crate_name}}|{{crate_type}}|{{authors}}|{{username}}|{{within_cargo_project}}|{{is_init}}`,
  }

  test('a folder without a manifest is a template and has them all', async () => {
    const {files, warnings} = await generate({...ALL, system: '{{os-arch}}', own: '[{{name}}]'})
    expect(files.out).toBe('app|app|bin|Test Author <author@example.com>|Test Author|false|false')
    expect(files.system).toMatch(/^(linux|macos|windows)-(x86_64|aarch64)$/)
    expect(files.own).toBe('[]')
    expect(warnings).toEqual([])
  })

  test('flags, Cargo variables and an enclosing crate change them', async () => {
    const space = workspace()
    space.write({'Cargo.toml': ''})
    await space.create(ALL, ['--lib'], {
      env: {CARGO_NAME: ' Ferris ', GIT_AUTHOR_NAME: 'No', GIT_AUTHOR_EMAIL: '<f@example.com>'},
    })
    expect(space.read('app/out')).toBe('app|app|lib|Ferris <f@example.com>|Ferris|true|false')
  })

  test('--author and --define override them, and any other --define is a variable', async () => {
    const args = ['--author', 'Ferris <f@example.com>', ...define('project-name=Other', 'name=mine')]
    const {files} = await generate({...ALL, own: '{{name}}'}, args)
    expect(files).toEqual({out: 'Other|app|bin|Ferris <f@example.com>|Ferris|false|false', own: 'mine'})
  })

  test.each([
    ['my_app', [], 'my_app my_app', 0],
    ['MyHTTPApp', [], 'my-http-app my_http_app', 1],
    ['MyApp', define('project-name=MyApp'), 'MyApp my_app', 0],
  ])('the name %s with %j gives "%s" in a folder named as typed', async (name, args, expected, warnings) => {
    const space = workspace()
    const {json} = await space.run([
      'create',
      space.template({out: `${NAME} {{crate_name}}`}),
      name,
      '--json',
      '--no-git',
      ...args,
    ])
    expect(space.read(name, 'out')).toBe(expected)
    expect(json.warnings.filter((warning) => warning.includes('--define project-name='))).toHaveLength(warnings)
  })
})

describe('placeholders', () => {
  const TEMPLATE = {
    [MANIFEST]: `[placeholders]
zone = {prompt = "Zone?", regex = "^[a-z]+$", default = "eu"}
name = {type = "text", prompt = "Name?", default = "own"}
notes = {type = "editor", prompt = "Notes?", default = ""}
tls = {type = "bool", prompt = "TLS?", default = true}
db = {type = "string", prompt = "DB?", choices = ["none", {value = "pg", label = "PostgreSQL"}], default = "pg"}
parts = {type = "array", prompt = "Parts?", choices = ["a", "b", "c"], default = ["a", "c"]}
username = {prompt = "Never asked"}
`,
    out: '{{zone}} {{name}} [{{notes}}] {% if tls %}tls{% else %}plain{% endif %} {{db}} {{parts | join: "+"}} {{username}}',
  }

  test('every type takes its default, or a typed answer', async () => {
    expect((await generate(TEMPLATE)).files).toEqual({out: 'eu own [] tls pg a+c Test Author'})
    const {files} = await generate(TEMPLATE, define('zone=us', 'notes=n', 'tls=false', 'db=none', 'parts=b,a'))
    expect(files).toEqual({out: 'us own [n] plain none b+a Test Author'})
  })

  test.each(['zone=EU1', 'db=oracle', 'parts=a,z'])('the answer %s is refused', async (pair) => {
    const space = workspace()
    expect((await space.create(TEMPLATE, define(pair))).code).toBe(2)
    expect(space.tree()).toEqual({})
  })

  test('info lists them in declared order, after the name', async () => {
    const space = workspace()
    const {json} = await space.run(['info', space.template(TEMPLATE), '--json'])
    expect(json.questions.map(({name}) => name)).toEqual([
      'project name',
      'zone',
      'name',
      'notes',
      'tls',
      'db',
      'parts',
    ])
  })
})

describe('files', () => {
  test('exclude stops rendering of contents, not of paths, and the closest rule decides', async () => {
    const {files} = await generate({
      [MANIFEST]: '[template]\nexclude = ["raw", "!raw/cooked", "*.{svg,css}", "/top", "twin"]',
      'raw/{{crate_name}}.rs': NAME,
      'raw/cooked': NAME,
      'a/b.css': NAME,
      'a/B.CSS': NAME,
      'a/top': NAME,
      top: NAME,
      'twin.liquid': NAME,
    })
    expect(files).toEqual({
      'raw/app.rs': NAME,
      'raw/cooked': 'app',
      'a/b.css': NAME,
      'a/B.CSS': 'app',
      'a/top': 'app',
      top: NAME,
      twin: NAME,
    })
  })

  test('include wins over exclude, with a warning, and the rest is still copied', async () => {
    const {files, warnings} = await generate({
      [MANIFEST]: '[template]\ninclude = ["src/"]\nexclude = ["src"]',
      'src/a/b': NAME,
      c: NAME,
    })
    expect(files).toEqual({'src/a/b': 'app', c: NAME})
    expect(warnings).toEqual([expect.stringContaining('template.exclude has no effect')])
  })

  test('ignore takes literal paths, .genignore patterns, and cache folders are left out', async () => {
    const {files} = await generate({
      [MANIFEST]: '[template]\nignore = ["./docs/", "*.md", "gone", "only/file", "../outside"]',
      '.genignore': '# notes\r\n*.log\r\n!keep.log\r\nbuild/\r\n',
      '.cargo-ok': '',
      'docs/a': '',
      'a.md': '',
      'gone.liquid': '',
      'only/file': '',
      'a.log.liquid': '',
      'keep.log': '',
      'x/build/a': '',
      'x/.genignore': '!b.log\n/c',
      'x/b.log': '',
      'x/c': '',
      'x/cargo-generate.toml': '',
      'target/CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55\n',
      'target/a': '{{{',
      'data/CACHEDIR.TAG': 'no signature',
    })
    const kept = ['a.md', 'data/CACHEDIR.TAG', 'keep.log', 'only', 'x/.genignore', 'x/b.log', 'x/cargo-generate.toml']
    expect(Object.keys(files).sort()).toEqual(kept)
  })

  test('a .liquid file replaces its twin, and a renamed file the one in its way', async () => {
    const {files, warnings} = await generate({
      'README.md': 'about the template',
      'README.md.liquid': NAME,
      'a.liquid.liquid': NAME,
      'folder.liquid/a': '',
      'app.rs': 'plain',
      '{{crate_name}}.rs': 'renamed',
    })
    expect(files).toEqual({'README.md': 'app', 'a.liquid': 'app', 'folder.liquid/a': '', 'app.rs': 'renamed'})
    expect(warnings).toEqual([expect.stringContaining('both become app.rs')])
  })

  test('a folder whose name comes out empty hands its files up; such a file is left out', async () => {
    const {files} = await generate(
      {'src/{{group}}/a': NAME, '{% if false %}b{% endif %}': '', '{{path}}': ''},
      define('group=', 'path=../c'),
    )
    expect(files).toEqual({'src/a': 'app', '.._c': ''})
  })

  test.skipIf(isWindows)('links and executable bits survive', async () => {
    const space = workspace()
    await space.create({'{{crate_name}}.sh': {contents: NAME, mode: 0o755}, 'a.liquid': NAME, b: {link: 'a.liquid'}})
    expect(space.tree('app')).toEqual({'app.sh': 'app', a: 'app', b: {link: 'a'}})
    expect(fs.statSync(space.path('app/app.sh')).mode & 0o100).toBe(0o100)
  })

  test('init writes into the output folder, and vcs = "None" starts no repository', async () => {
    const space = workspace()
    await space.run(['create', space.template({[MANIFEST]: '[template]\nvcs = "None"', a: ''}), 'plain'])
    expect(fs.existsSync(space.path('plain/a'))).toBe(true)
    expect(fs.existsSync(space.path('plain/.git'))).toBe(false)
    await space.create({[MANIFEST]: '[template]\ninit = true', out: `${NAME} {{is_init}}`})
    expect(space.read('out')).toBe('app true')
  })
})

describe('finding the template', () => {
  const asking = (value) => `[placeholders]\nwho = {prompt = "Who?", default = "${value}"}`
  const FAMILY = {
    [MANIFEST]: `[template]\nsub_templates = ["web", "group"]\n${asking('parent')}`,
    'web/out': 'web {{who}}',
    [`group/b/${MANIFEST}`]: asking('b'),
    'group/b/out': '{{who}}',
    [`group/a/${MANIFEST}.liquid`]: asking('a'),
    'group/a/out': '{{who}}{{typo}}',
  }

  test('the only manifest in a subfolder marks the template', async () => {
    const {files} = await generate({
      'README.md': '',
      [`deep/template/${MANIFEST}`]: asking('me'),
      'deep/template/out': '{{who}}',
    })
    expect(files).toEqual({out: 'me'})
  })

  test.each([
    [[], 'web parent'],
    [define('sub_template=group/b'), 'b'],
    [['--subfolder', 'group'], 'a'],
    [['--subfolder', 'web'], 'web parent'],
  ])('among several templates, %j gives "%s"', async (args, out) => {
    expect(await generate(FAMILY, args)).toEqual({files: {out}, warnings: []})
  })

  test('an unknown sub-template is refused with the choices', async () => {
    const {code, json} = await workspace().create(FAMILY, define('sub_template=cli'))
    expect(code).toBe(2)
    expect(JSON.stringify(json.error)).toContain('web, group/a, group/b')
  })

  test('validate goes through every sub-template', async () => {
    const {places} = await validate({
      ...FAMILY,
      [MANIFEST]: `[template]\nsub_templates = ["web", "group",\n"../up"]\n${asking('parent')}`,
    })
    expect(places).toEqual([`error sub-template-not-found ${MANIFEST}:3`, 'warning unknown-variable group/a/out:1'])
  })

  test.skipIf(isWindows)('no manifest is read from outside the download', async () => {
    const space = workspace()
    writeTree(space.root, {[MANIFEST]: asking('outside')})
    await space.create({out: '[{{who}}]'})
    expect(space.read('app/out')).toBe('[]')
    const linked = space.template({[MANIFEST]: {link: path.join(space.root, MANIFEST)}})
    const {json} = await space.run(['create', linked, 'other', '--json'])
    expect(json.error.code).toBe('path-outside-template')
  })
})

describe('faults', () => {
  test('validate shows all of them at once', async () => {
    const {code, places} = await validate({
      [MANIFEST]: `[template]
cargo_generate_version = ">=0.10, <0.20"
exclude = ["*.png"]
ignore = "docs"
colour = "red"
[placeholders]
a = {type = "number", prompt = "A?"}
b = {type = "bool"}
c = {prompt = "C?", regex = "("}
d = {prompt = "D?", choices = ["x"], default = "y"}
e = {prompt = "E?", choices = ["x"], regex = "^y"}
crate_name = {prompt = "F?"}
g = "text"
`,
      'a.txt': '{{a}}\n{{nobody}}',
      'b.txt': '\n{% if %}',
    })
    expect(code).toBe(3)
    expect(places).toEqual(
      [
        `error version-unsupported ${MANIFEST}:2`,
        `warning unmatched-glob ${MANIFEST}:3`,
        `error invalid-value ${MANIFEST}:4`,
        `warning unknown-key ${MANIFEST}:5`,
        `error invalid-value ${MANIFEST}:7`,
        `error missing-key ${MANIFEST}:8`,
        `error invalid-pattern ${MANIFEST}:9`,
        `error invalid-default ${MANIFEST}:10`,
        `error invalid-value ${MANIFEST}:11`,
        `error reserved-name ${MANIFEST}:12`,
        `error invalid-value ${MANIFEST}:13`,
        'warning unknown-variable a.txt:2',
        'error template-syntax b.txt:2',
      ].sort(),
    )
  })

  test('version requirements are read as Cargo reads them', async () => {
    const met = ['0.26', '>= 0.9.0, <1', '*', '0.*', '~0.26.0', '=0.26', '0']
    const unmet = ['0.25.0', '>0.26', '^0.9', '1.*']
    const invalid = ['>=0.1 <1', '0.1 || 0.26', 'v0.26']
    const all = [...met, ...unmet, ...invalid]
    const {places} = await validate(
      Object.fromEntries(all.map((it, index) => [`${index}/${MANIFEST}`, `template.cargo_generate_version = "${it}"`])),
    )
    const expected = (code, list) => list.map((it) => `error ${code} ${all.indexOf(it)}/${MANIFEST}:1`)
    expect(places).toEqual([...expected('version-unsupported', unmet), ...expected('invalid-value', invalid)].sort())
  })
})

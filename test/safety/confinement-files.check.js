import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test} from 'vitest'
import {CANARY, faultOf, FORMATS, guardedWorkspace, treeOf, x402With} from '../support/formats.js'
import {isWindows, writeTree} from '../support/workspace.js'

const OUTSIDE = 'path-outside-template'

function relink(link, target) {
  fs.rmSync(link, {recursive: true})
  fs.symlinkSync(target, link)
}

describe.skipIf(isWindows).each(FORMATS)('$format', ({format, manifest, tag, tree}) => {
  test('no command reads a manifest through a link that leads outside', async () => {
    const space = guardedWorkspace({manifest: tree({a: tag}, CANARY)[manifest]})
    const files = tree({a: tag})
    const template = path.join(space.env.X402_CONFIG_DIR, 'templates/kept')
    writeTree(template, {...files, real: files[manifest], [manifest]: {link: 'real'}})
    const made = await space.json('create', template, 'app', '--no-git')
    expect([made.json.template.format, space.read('app/a')]).toEqual([format, 'Plain words'])

    relink(path.join(template, manifest), path.join(space.outside, 'manifest'))
    for (const args of [
      ['create', template, 'other'],
      ['create', template, 'other', '--dry-run'],
      ['validate', template],
      ['info', template],
      ['test', template],
      ['update', 'app'],
      ['template:copy', template, 'copy'],
      ['template:save', template, 'saved'],
    ])
      expect([args[0], faultOf(await space.json(...args))]).toEqual([args[0], OUTSIDE])
    const {templates, warnings} = (await space.json('list', '--offline')).json
    expect(templates.map(({spec}) => spec)).toContain('kept')
    // These two have no description, so a list never opens their manifest.
    if (!['cookiecutter', 'guidon'].includes(format))
      expect(warnings.join()).toMatch(/kept cannot be read.*leads outside/)
  })

  test('a link to a file or a folder outside is neither read nor kept', async () => {
    const space = guardedWorkspace()
    const links = {'README.md': {link: `${space.outside}/canary.txt`}, 'b.hbs': {link: `${space.outside}/canary.txt`}}
    for (const [name, link] of Object.entries(links)) {
      const template = space.template(tree({a: tag, [name]: link}))
      const outcome = await space.json('create', template, name[0], '--no-git')
      const isFollowed = format === 'cookiecutter' || (format === 'guidon' && name === 'b.hbs')
      expect(faultOf(outcome)).toBe(isFollowed ? OUTSIDE : format === 'liftoff' ? 'consent-required' : undefined)
      if (outcome.code === 0) expect(space.tree(name[0])).toEqual({a: 'Plain words'})
    }
    const template = space.template({...tree({a: tag}), docs: {link: '../outside'}})
    expect(faultOf(await space.json('template:copy', template, 'copy'))).toBeUndefined()
    expect(space.tree('copy')).toEqual(tree({a: tag}))
  })

  test('an answer cannot lead a path outside or into .git', async () => {
    const space = guardedWorkspace()
    const attempt = (answer, ...args) => space.create(tree({[`${tag}/a`]: 'x'}), ['-d', `author=${answer}`, ...args])
    for (const answer of ['../../outside', space.outside, '.git', 'sub/.GIT./hooks']) {
      const outcome = await attempt(answer, '--no-git')
      // cargo-generate turns the slashes in a name into underscores.
      if (format === 'cargo-generate' && answer.includes('/')) {
        expect(Object.keys(space.tree('app'))).toEqual([`${answer.replaceAll('/', '_')}/a`])
        fs.rmSync(space.path('app'), {recursive: true})
      } else if (format === 'cookiecutter' && answer.startsWith('/')) {
        // To cookiecutter, that is a path whose first folder came out empty.
        expect(space.tree('app')).toEqual({})
        fs.rmSync(space.path('app'), {recursive: true})
      } else expect([answer, faultOf(outcome), space.tree()]).toEqual([answer, 'unsafe-path', {}])
    }
  })

  test('nothing is written through a link that is already in the target', async () => {
    const space = guardedWorkspace()
    const template = space.template(tree({a: tag, 'sub/canary.txt': tag}))
    space.write({
      app: {directory: true},
      'app/a': {link: `${space.outside}/canary.txt`},
      'app/sub': {link: space.outside},
    })
    const init = () => space.json('create', template, 'app', '-o', 'app', '--init', '--overwrite', '--no-git')
    expect(faultOf(await init())).toBe('target-blocked')
    fs.rmSync(space.path('app/sub'))
    await init()
    expect(space.tree('app')).toMatchObject({a: 'Plain words', 'sub/canary.txt': 'Plain words'})

    relink(space.path('app/a'), `${space.outside}/canary.txt`)
    relink(space.path('app/sub'), space.outside)
    writeTree(template, tree({a: 'new', 'sub/canary.txt': 'new', 'sub/added': 'new'}))
    expect((await space.json('update', 'app')).json.conflicts).toEqual(expect.arrayContaining(['a', 'sub/added']))
  })

  test('a project cannot pose as a repository', async () => {
    const files = {HEAD: 'ref: refs/heads/main\n', 'objects/a': '', 'refs/a': '', config: '[core]\nworktree = .\n'}
    expect(faultOf(await guardedWorkspace().create(tree(files)))).toBe('unsafe-path')
  })

  test('our own git runs no file of the project', async () => {
    const space = guardedWorkspace()
    const {tripwire} = space
    fs.appendFileSync(`${space.home}/.gitconfig`, '[core]\nhooksPath = .hooks\nfsmonitor = ./watch\n')
    const files = {a: tag, git: tripwire, 'bin/git': tripwire, watch: tripwire, '.hooks/post-index-change': tripwire}
    const env = {PATH: ['.', '', 'bin', space.env.PATH].join(':')}
    const {json} = await space.create(tree(files), [], {env})
    expect([json.warnings.join(), fs.existsSync(space.path('app/.git/index'))]).toEqual([
      expect.not.stringContaining('git'),
      true,
    ])
    const updated = await space.run(['update', '--json'], {env, cwd: space.path('app')})
    expect(faultOf(updated)).toBe('uncommitted-changes')
  })

  test.skipIf(format === 'liftoff')(
    'a question named like a member of every object is a question like any other',
    async () => {
      const space = guardedWorkspace()
      for (const key of ['constructor', '__proto__']) {
        const {json} = await space.create(tree({a: 'x'}, 'Plain words', key), ['--dry-run', '-d', `${key}=given`])
        if (format === 'x402' && key === '__proto__') expect(json.error.code).toBe('reserved-name')
        else expect(Object.entries(json.answers)).toContainEqual([key, 'given'])
      }
    },
  )
})

const rhai = (hooks, files) => ({'cargo-generate.toml': hooks, a: '', ...files})
const hook = (script) => rhai('hooks.pre = ["h.rhai"]', {'h.rhai': script})

/** Each names a file or folder `parts/NAME`, which is fine while `parts` is the template's own folder. */
const READERS = [
  ['x402 include', (at) => treeOf('x402', {a: `{% include "${at}/canary.txt" %}`})],
  ['x402 render', (at) => treeOf('x402', {a: `{% render "${at}/canary.txt" %}`})],
  ['x402 layout', (at) => treeOf('x402', {a: `{% layout "${at}/canary.txt" %}`})],
  [
    'x402 default',
    (at) => x402With(`[parameters]\nv = {type = "string", default = '{% include "${at}/canary.txt" %}'}`),
  ],
  ['cookiecutter include', (at) => treeOf('cookiecutter', {a: `{% include "../${at}/canary.txt" %}`})],
  ['cookiecutter extends', (at) => treeOf('cookiecutter', {a: `{% extends "../${at}/canary.txt" %}`})],
  ['cookiecutter import', (at) => treeOf('cookiecutter', {a: `{% import "../${at}/canary.txt" as it %}`})],
  ['cookiecutter nested template', (at) => ({'cookiecutter.json': `{"templates": {"a": {"path": "${at}/cookie"}}}`})],
  [
    'liftoff template',
    (at) => ({'a.sane': `language = "c"\nfiles = [{name = "a", template = "${at}/canary.txt"}]`}),
    'consent-required',
  ],
  [
    'cargo-generate sub-template',
    (at) => ({'cargo-generate.toml': `template.sub_templates = ["${at}/cargo"]`}),
    'sub-template-not-found',
  ],
  ['Rhai hook', (at) => rhai(`hooks.pre = ["${at}/s.rhai"]`)],
  ['Rhai import', (at) => hook(`import "${at}/s" as s;`)],
  ['Rhai filter', (at) => rhai('', {a: `{{ "${at}/s.rhai" | rhai }}`})],
  ['file::exists', (at) => hook(`file::exists("${at}/canary.txt");`)],
  ['file::listdir', (at) => hook(`print(file::listdir("${at}"));`)],
  ['file::write', (at) => hook(`file::write("${at}/new", "x");`)],
  ['file::delete', (at) => hook(`file::delete("${at}/canary.txt");`)],
  ['file::rename from', (at) => hook(`file::rename("${at}/canary.txt", "b");`)],
  ['file::rename to', (at) => hook(`file::rename("a", "${at}/a");`)],
]

const partsWith = (text) => ({
  'canary.txt': text,
  's.rhai': `print("${text}"); "${text}"`,
  'cargo/a': text,
  'cookie/cookiecutter.json': '{"name": "app"}',
  'cookie/{{"cookiecutter"}}/a': text,
})

describe.skipIf(isWindows)('what a template names', () => {
  test.each(READERS)(
    '%s works inside the template, and not by .. or through a link',
    async (_, treeFor, code = OUTSIDE) => {
      const space = guardedWorkspace(partsWith(CANARY))
      const own = Object.entries(partsWith('own')).map(([name, text]) => [`parts/${name}`, text])
      expect(
        faultOf(await space.create({...treeFor('parts'), ...Object.fromEntries(own)}, ['--dry-run'])),
      ).toBeUndefined()
      expect(faultOf(await space.create(treeFor('../outside')))).toBe(code)
      expect(faultOf(await space.create({...treeFor('parts'), parts: {link: space.outside}}))).toBe(code)
    },
  )

  test.each([
    ['.genignore', {'cargo-generate.toml': '', a: ''}, 'canary.txt'],
    ['hooks/post_gen_project.sh', treeOf('cookiecutter', {a: ''}), 'canary.txt'],
    ['template', {'template.toml': '[variables]'}, ''],
    ['{{ project_name }}', {'petridish.toml': ''}, ''],
  ])('%s cannot be a link that leads outside', async (name, tree, target) => {
    const space = guardedWorkspace()
    expect(faultOf(await space.create({...tree, [name]: {link: path.join(space.outside, target)}}))).toBe(OUTSIDE)
  })

  test('a subfolder cannot lead outside or into .git', async () => {
    const space = guardedWorkspace()
    for (const subfolder of ['../outside', 'link', '.git']) {
      const outcome = await space.create({link: {link: space.outside}, '.git/a': CANARY}, ['--subfolder', subfolder])
      expect(faultOf(outcome)).toBe('subfolder-outside-source')
    }
  })

  test.each([
    ['a file', 'canary.txt', 'z{{crate_type}}'],
    ['a folder', '', 'z{{crate_type}}/canary.txt'],
  ])('a Rhai filter cannot swap %s that is yet to be read for a link', async (_, target, victim) => {
    const space = guardedWorkspace()
    const [top] = victim.split('/')
    const script = `file::delete("${top}"); file::rename("link", "${top}"); ""`
    const files = {a: '{{ "f.rhai" | rhai }}', 'f.rhai': script, 'h.rhai': '', [victim]: 'own'}
    const tree = rhai('hooks.pre = ["h.rhai"]', {...files, link: {link: path.join(space.outside, target)}})
    expect(faultOf(await space.create(tree))).toBe(OUTSIDE)
  })

  test('a link cannot climb out by way of a name with a backslash', async () => {
    const space = guardedWorkspace()
    const links = {out: {link: 'a\\b\\c/../../../outside'}, within: {link: 'a\\b\\c/file'}}
    await space.create(x402With('', {'a\\b\\c/file': '', ...links}), ['--no-git'])
    expect(Object.keys(space.tree('app'))).toEqual(['a\\b\\c/file', 'within'])
  })

  test('a repository below the top, such as a fixture, is kept with a warning', async () => {
    const {json} = await guardedWorkspace().create(x402With('', {'f/HEAD': '', 'f/commondir': '', HEAD: ''}))
    expect(json.warnings).toEqual([expect.stringMatching(/^f\/ is laid out as a git repository/)])
  })

  test('Tera includes no file at all', async () => {
    const tree = treeOf('petridish', {a: '{% include "../../outside/canary.txt" %}'})
    expect(faultOf(await guardedWorkspace().create(tree))).toBe('unsupported-syntax')
  })

  test("Tera cannot read the user's environment", async () => {
    const tree = treeOf('petridish', {a: '{{ get_env(name="TOKEN") }}'})
    expect(faultOf(await guardedWorkspace().create(tree, [], {env: {TOKEN: CANARY}}))).toBe('environment-not-readable')
  })

  test('a question of the type file gives the path, never what is in the file', async () => {
    const space = guardedWorkspace()
    const file = path.join(space.outside, 'canary.txt')
    await space.create(x402With(`[parameters]\nv = {type = "file", default = "${file}"}`, {a: '{{ v }}'}), ['--no-git'])
    expect(space.read('app/a')).toBe(file)
  })

  test("rustc and rustfmt are started away from the template's toolchain file and programs", async () => {
    const space = guardedWorkspace()
    // As rustup does, these obey a toolchain file in their working folder.
    const contents = `#!/bin/sh\n[ -f rust-toolchain.toml ] && ./rustc\necho "$0" >> ${space.root}/started\n`
    const tools = writeTree(`${space.root}/tools`, {rustc: {contents, mode: 0o755}, rustfmt: {contents, mode: 0o755}})
    const files = {'rust-toolchain.toml': '', rustc: space.tripwire, rustfmt: space.tripwire, 'a.rs': ''}
    const template = space.template(x402With('min_rust_version = "1.70"', {...files, 'Cargo.toml': '[package]'}))
    const options = {cwd: template, env: {PATH: `.:${tools}:${space.env.PATH}`}}
    await space.run(['create', '.', 'app', '-o', space.cwd, '--fmt', '--no-git'], options)
    expect(fs.readFileSync(`${space.root}/started`, 'utf8')).toBe(`${tools}/rustc\n${tools}/rustfmt\n`)
  })

  test('a name cannot add more than one member to a Cargo workspace', async () => {
    const space = guardedWorkspace()
    space.write({'Cargo.toml': '[workspace]\nmembers = []\n'})
    await space.json('create', space.template({'Cargo.toml': '[package]'}), 'a"] #')
    expect(space.read('Cargo.toml')).toBe('[workspace]\nmembers = ["a\\"] #"]\n')
  })
})

describe.skipIf(isWindows)('the shelf', () => {
  test.each(['../../../outside/x', '..', '.git', '~'])('has no place for the name %s', async (name) => {
    const space = guardedWorkspace()
    expect(faultOf(await space.json('template:save', space.template({a: ''}), name))).toBe('invalid-name')
    expect(faultOf(await space.json('template:remove', name.replace('/x', '')))).toBe('template-not-found')
  })

  test('loses only the link when a linked template is removed', async () => {
    const space = guardedWorkspace()
    writeTree(space.env.X402_CONFIG_DIR, {'templates/linked': {link: space.outside}})
    expect((await space.json('template:remove', 'linked')).json.from).toBe('saved')
  })

  test('a copy is not named by a subfolder that reads as a path', async () => {
    const space = guardedWorkspace()
    await space.json('template:copy', space.template({'~/a': 'x'}), '--subfolder', '~', '--overwrite')
    expect(space.tree()).toEqual({'~/a': 'x'})
  })

  test('template:new reads nothing through the links of a project', async () => {
    const space = guardedWorkspace()
    space.write({'app/a': 'app', 'app/sub/canary.txt': '', 'app/link': {link: `${space.outside}/canary.txt`}})
    space.commit(space.path('app'))
    relink(space.path('app/sub'), space.outside)
    const {json} = await space.json('template:new', 'made', '--from', 'app')
    expect(json.files).toEqual(['.github/workflows/test-template.yml', 'a', 'x402.toml'])
  })
})

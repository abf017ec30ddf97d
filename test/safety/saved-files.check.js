// Every kind of file that people write, as they really save it, through the built binary.
import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import {describe, expect, test} from 'vitest'
import {entriesOf, sha256, tarGz, zip} from '../support/archives.js'
import {SAMPLE_PROJECT, SAMPLES, sampleTree} from '../support/format-samples.js'
import {serveGithub} from '../support/github.js'
import {latin1, SAVINGS} from '../support/savings.js'
import {serve} from '../support/server.js'
import {createFrom} from '../support/sources.js'
import {HEADER, readTree, workspace, writeTree} from '../support/workspace.js'

const FORMATS = Object.keys(SAMPLES)
const utf16 = SAVINGS['UTF-16']
const isLinux = process.platform === 'linux'
const APPLE_DOUBLE = Buffer.from([0, 5, 0x16, 7, 0, 2])
const withLegacyComment = (text, mark = '#') => Buffer.concat([latin1(`${mark} caf\xE9\r\n`), Buffer.from(text)])

async function expectProject(space, spec, files, args, env) {
  const outcome = await createFrom(space, spec, args, env)
  expect([outcome.files, outcome.json.warnings]).toEqual([files, []])
  return outcome.json
}

const problemsIn = async (space, folder, ...args) =>
  (await space.run(['validate', folder, '--json', ...args])).json.problems

describe.each(FORMATS)('the manifest of %s', (format) => {
  const {file, manifest, typed, typo, comment} = SAMPLES[format]

  test.each([
    ['in UTF-16 with CRLF', {manifest: utf16(manifest)}],
    ['with a legacy comment', {manifest: withLegacyComment(manifest, comment)}],
    ['typed loosely, with a BOM', {manifest: `\uFEFF${typed}`}],
    ['named in capitals and with .txt', {file: `${file.toUpperCase()}.txt`}],
  ])('%s gives the same project', async (_, change) => {
    const space = workspace()
    const {template} = await expectProject(space, space.template(sampleTree(format, change)), SAMPLE_PROJECT)
    expect(template.format).toBe(format)
  })

  test('with a legacy value is refused at that line', async () => {
    const space = workspace()
    const {code, json} = await space.create(sampleTree(format, {manifest: latin1(manifest)}))
    const line = manifest.split('\n').findIndex((it) => it.includes('ë')) + 1
    expect([code, json.error, space.tree()]).toMatchObject([3, {code: 'unknown-encoding', file, line}, {}])
  })

  test('with a misspelt key names the nearest', async () => {
    const space = workspace()
    const misspelt = manifest.replace(typo, typo.replace(/(.)(.)$/, '$2$1'))
    const problems = await problemsIn(
      space,
      space.template(sampleTree(format, {manifest: misspelt})),
      '--format',
      format,
    )
    expect(problems).toContainEqual(expect.objectContaining({file, fix: expect.stringContaining(`mean "${typo}"`)}))
  })
})

describe("a manifest's name", () => {
  test('is refused where two files could be meant', async () => {
    const {json} = await workspace().create({'x402.toml.txt': HEADER, 'x402.toml.toml': HEADER})
    expect(json.error.code).toBe('ambiguous-file')
  })

  test("is only a file's name beside another format's manifest", async () => {
    const space = workspace()
    const more = {'x402.toml.txt': 'notes'}
    await expectProject(space, space.template(sampleTree('cargo-generate', {more})), {...SAMPLE_PROJECT, ...more})
  })

  test.each(['guidon', 'liftoff'])('may be given as the template for %s, in UTF-16', async (format) => {
    const space = workspace()
    const {file, typed} = SAMPLES[format]
    await expectProject(
      space,
      path.join(space.template(sampleTree(format, {manifest: utf16(typed)})), file),
      SAMPLE_PROJECT,
    )
  })
})

describe('.genignore and Rhai scripts', () => {
  const [script, ignored] = ['variable::set("owner", `Zoë\nB`);\n', 'brouillé\t\n*.tmp\u00A0\n']
  const tree = (hook, genignore, name = '.genignore') => ({
    'cargo-generate.toml': '[hooks]\npre = ["pre.rhai"]',
    'pre.rhai': hook,
    [name]: genignore,
    ...{'out.txt': '{{ owner }}', brouillé: '', 'a.tmp': ''},
  })

  test.each([
    ['UTF-16 with CRLF', tree(utf16(script), utf16(ignored))],
    ['legacy comments', tree(withLegacyComment(script, '//'), withLegacyComment(ignored))],
    ['a BOM and a hidden ending', tree(`\uFEFF${script}`, `\uFEFF${ignored}`, '.genignore.txt')],
  ])('with %s give the same project', async (_, files) => {
    const space = workspace()
    await expectProject(space, space.template(files), {'out.txt': 'Zoë\nB'})
  })

  test.each([
    ['pre.rhai', tree(latin1(`\n${script}`), ignored)],
    ['.genignore', tree(script, latin1(`\n${ignored}`))],
  ])('a legacy text in %s is refused at its line', async (file, files) => {
    expect((await workspace().create(files)).json.error).toMatchObject({code: 'unknown-encoding', file, line: 2})
  })
})

describe("the user's own files", () => {
  const TEMPLATE = {
    'x402.toml': `${HEADER}[parameters]\nmy_dir = { type = "string", default = "none" }\nci = { type = "boolean", default = false }`,
    out: '{{ my_dir }} {{ ci }}',
  }
  const ANSWERED = {out: 'C:\\Users\\Zoë true'}

  test.each([
    ['V.TOML', utf16('[Values]\nMy-Dir = "C:\\Users\\Zoë"\nCI = True\n')],
    ['v.Json', withLegacyComment('{"my_dir": "C:\\Users\\Zoë", "ci": true,}', '//')],
    ['v.YAML', utf16('VALUES:\n\tmy dir: C:\\Users\\Zoë\n\tci:\u00A0Yes\n')],
    ['toml', "\uFEFFmy_dir = 'C:\\Users\\Zoë'\r\nci = true"],
    ['json', utf16('{"my_dir": "C:\\\\Users\\\\Zoë", "ci": true}')],
    ['v.yml.txt', 'my_dir: C:\\Users\\Zoë\r\nci: true'],
    ['empty.toml', '', {out: 'none false'}],
    ['empty.yaml', '---\n', {out: 'none false'}],
  ])('the values file %s is read', async (name, contents, project = ANSWERED) => {
    const space = workspace()
    space.write({[name]: contents})
    await expectProject(space, space.template(TEMPLATE), project, ['--values-file', name])
  })

  test('a misspelt answer gets the nearest question, and a path that may hold a tab is refused', async () => {
    const space = workspace()
    space.write({typo: 'my_dri = "x"', tab: 'my_dir = "C:\\temp"'})
    expect((await space.create(TEMPLATE, ['--values-file', 'tab'])).json.error.code).toBe('ambiguous-backslash')
    expect((await space.create(TEMPLATE, ['--values-file', 'typo'])).json.warnings[0]).toContain('mean "my_dir"')
  })

  test.each([
    ['config.toml', utf16],
    ['Config.TOML.txt', withLegacyComment],
  ])('%s is read', async (name, save) => {
    const space = workspace()
    const favourite = `[Favorites.mine]\nTemplate\u00A0= '${space.template(TEMPLATE)}'\nVALUES = {CI = True}\n`
    writeTree(space.env.X402_CONFIG_DIR, {
      [name]: save(`Cache-TTL = 5\n${favourite}[Values]\nmy-dir = "C:\\Users\\Zoë"`),
    })
    await expectProject(space, 'mine', ANSWERED)
  })

  test("cargo-generate's config and its values file are read", async () => {
    const space = workspace()
    const config = `[Favorites.mine]\nPath = '${space.template({out: '{{ a }} {{ b }}'})}'\n[VALUES]\na = “Zoë”\n`
    writeTree(space.home, {'.cargo/cargo-generate.toml': utf16(config), v: withLegacyComment('[Values]\nb = True')})
    await expectProject(space, 'mine', {out: 'Zoë true'}, [], {CARGO_GENERATE_TEMPLATE_VALUES_FILE: '~/v'})
  })

  test.each([
    ['in UTF-16', utf16],
    ['with a legacy comment', (text) => withLegacyComment(text, '//')],
  ])('a registry index %s, typed loosely, is read', async (_, save) => {
    const space = workspace()
    const archive = zip(entriesOf(sampleTree('x402')))
    const index = save(
      `{"Version": 1, "Templates": [\n\t{"Name": "t ", "URL": “t.zip”, "checksum": " ${sha256(archive)}"},\n]}`,
    )
    const {url} = await serve((request, response) => response.end(request.url === '/t.zip' ? archive : index))
    space.config(`[Registries.acme]\nURL = "${url}/index.json "`)
    await expectProject(space, 'acme:t', SAMPLE_PROJECT)
  })
})

describe('a project that was saved again', () => {
  async function released() {
    const space = workspace()
    const template = space.template({'x402.toml': HEADER, kept: '1\n2\n', merged: '1\n2\n3\n', gone: 'x\n'})
    space.commit(template)
    await space.run(['create', pathToFileURL(template).href, 'app', '--no-git'])
    fs.rmSync(path.join(template, 'gone'))
    space.commit(writeTree(template, {kept: '1\nnew\n', merged: '1\n2\nnew\n'}))
    return space
  }

  test('updates after a checkout with autocrlf, and keeps its line endings', async () => {
    const space = await released()
    space.commit(space.path('app'))
    space.git(space.cwd, 'clone', '-q', '-c', 'core.autocrlf=true', 'app', 'clone')
    expect(space.read('clone/.x402.json')).toContain('\r\n')
    space.commit(writeTree(space.path('clone'), {merged: 'mine\r\n2\r\n3\r\n'}))
    expect((await space.run(['update', 'clone', '--json'])).json.conflicts).toEqual([])
    expect(space.tree('clone')).toEqual({kept: '1\r\nnew\r\n', merged: 'mine\r\n2\r\nnew\r\n'})
  })

  test.each([
    ['in UTF-16', utf16],
    ['with a BOM, tabs and a final comma', (text) => `\uFEFF${text.replaceAll('  ', '\t').replace(/\n}\n$/, ',\n}')}`],
  ])('updates with its record %s', async (_, save) => {
    const space = await released()
    space.write({'app/.x402.json': save(space.read('app/.x402.json'))})
    expect((await space.run(['update', 'app', '--json'])).json.conflicts).toEqual([])
    expect(space.tree('app')).toEqual({kept: '1\nnew\n', merged: '1\n2\nnew\n'})
  })
})

describe('in folders with spaces, brackets, quotes and other alphabets', () => {
  const ODD = `Мой 文件 (x86) [1] {a,b} it's #1 100% $x &!${isLinux ? ' "q" *' : ''}`

  function oddWorkspace() {
    const space = workspace()
    const inOdd = (name) => writeTree(path.join(space.root, ODD, `${name} ${ODD}`), {})
    for (const name of ['HOME', 'TMPDIR', 'TEMP', 'X402_CACHE_DIR', 'X402_CONFIG_DIR', 'X402_DATA_DIR'])
      space.env[name] = inOdd(name)
    fs.copyFileSync(path.join(space.home, '.gitconfig'), path.join(space.env.HOME, '.gitconfig'))
    let outputs = 0
    async function expectMade(spec, files) {
      const output = inOdd(`out ${++outputs}`)
      const {json} = await space.run(['create', spec, 'app', '-o', output, '--json'], {cwd: inOdd('work')})
      expect([json.error, json.warnings]).toEqual([undefined, []])
      expect(readTree(path.join(output, 'app'))).toEqual(files)
      return json.path
    }
    return {space, inOdd, expectMade}
  }

  const more = {'Папка (1)/[id] 文.txt': 'x', café: 'y'}
  const project = {...SAMPLE_PROJECT, ...more}

  test.each(FORMATS)('%s works from a folder, from git, and from the archives of Windows and macOS', async (format) => {
    const {space, inOdd, expectMade} = oddWorkspace()
    const tree = sampleTree(format, {more})
    const folder = writeTree(inOdd('template'), tree)
    await expectMade(folder, project)
    space.commit(folder)
    await expectMade(pathToFileURL(folder).href, project)

    const inner = SAMPLES[format].folder ?? ''
    const fromWindows = entriesOf({...tree, 'desktop.ini': 'x', [`${inner}Thumbs.db`]: 'x'})
    const clutter = {[`${inner}.DS_Store`]: 'x', [`${inner}._raw`]: APPLE_DOUBLE}
    const fromMac = [
      ...entriesOf({...tree, ...clutter}, 'My template/').map((it) => ({...it, name: it.name.normalize('NFD')})),
      ...entriesOf({'.DS_Store': 'x', '._My template': APPLE_DOUBLE, '__MACOSX/My template/._raw': APPLE_DOUBLE}),
    ]
    const archives = {
      'Windows (1).ZIP': zip(
        fromWindows.map((it) => ({...it, name: it.name.replaceAll('/', '\\'), host: 0})),
        {zip64: true},
      ),
      'Архив.zip': zip(fromMac),
      'Архив.tar.gz': tarGz(fromMac),
    }
    const downloads = writeTree(inOdd('downloads'), archives)
    for (const name of Object.keys(archives)) await expectMade(path.join(downloads, name), project)
  })

  test('GitHub, a registry, a saved template, globs, scripts and update work', async () => {
    const {space, inOdd, expectMade} = oddWorkspace()
    const tree = sampleTree('x402', {more, manifest: `${SAMPLES.x402.manifest}include = ["**/*"]\n`})
    ;(await serveGithub(space)).add('acme/web', tree)
    await expectMade('gh:acme/web', project)

    const archive = zip(entriesOf(tree))
    const index = JSON.stringify({version: 1, templates: [{name: 't', url: 'Мой (1).zip', checksum: sha256(archive)}]})
    const {url} = await serve((request, response) => response.end(request.url.endsWith('.zip') ? archive : index))
    space.config(`[registries.acme]\nurl = "${url}/index.json"`)
    await expectMade('acme:t', project)

    const folder = writeTree(inOdd('template'), tree)
    await space.run(['template:save', folder, 'mine'])
    await expectMade('mine', project)
    const made = await expectMade(folder, project)
    writeTree(folder, {new: 'z'})
    space.commit(made)
    await space.run(['update', made])
    expect(readTree(made)).toEqual({...project, new: 'z'})

    const scripted = {
      'cargo-generate.toml': '[hooks]\npost = ["p.rhai"]',
      'p.rhai': 'file::rename("a", "б (1)");',
      a: '',
    }
    await expectMade(writeTree(inOdd('scripted'), scripted), {'б (1)': ''})
  })
})

test.each(['x402', 'spawnpoint', 'guidon', 'petridish'])(
  '%s leaves out what Finder and Explorer put in a folder',
  async (format) => {
    const space = workspace()
    const more = {'.DS_Store': 'x', 'empty/Thumbs.db': 'x', '._raw': APPLE_DOUBLE, '._mine': 'kept'}
    const project = {...SAMPLE_PROJECT, empty: {directory: true}, '._mine': 'kept'}
    await expectProject(space, space.template(sampleTree(format, {more})), project)
  },
)

// Other systems cannot hold these names, which is the point of reporting them.
describe.runIf(isLinux)('names', () => {
  test.each(FORMATS)('that clash or that Windows reserves are reported in a %s template', async (format) => {
    const space = workspace()
    const names = ['Docs/a', 'docs/b', 'caf\u00E9', 'cafe\u0301', 'aux.c', 'end.']
    const template = space.template(sampleTree(format, {more: Object.fromEntries(names.map((name) => [name, '']))}))
    const expected = [
      /[Dd]ocs and [Dd]ocs differ only/,
      /caf.+ and caf.+ differ only/,
      /^aux\.c .* Windows/,
      /^end\. .* Windows/,
    ]
    const reports = [
      (await problemsIn(space, template)).filter(({code}) => code === 'path-not-portable').map(({message}) => message),
      (await space.run(['create', template, 'app', '--dry-run', '--json'])).json.warnings,
      (await createFrom(space, template)).json.warnings,
    ]
    for (const report of reports)
      expect(expected.map((sign) => report.filter((it) => sign.test(it)).length)).toEqual([1, 1, 1, 1])
  })

  test('that differ only by Unicode form in a zip are reported', async () => {
    const space = workspace()
    space.write({'t.zip': zip(entriesOf({'caf\u00E9': '1', 'cafe\u0301': '2'}))})
    expect((await createFrom(space, './t.zip')).json.warnings).toEqual([expect.stringContaining('Unicode form')])
  })

  test('that are not UTF-8 are refused for the output folder, and no look-alike is made', async () => {
    const space = workspace()
    const folder = Buffer.concat([Buffer.from(`${space.cwd}/`), latin1('caf\xE9')])
    const link = path.join(space.root, 'link')
    fs.mkdirSync(folder)
    fs.symlinkSync(folder, link)
    const {code, json} = await space.create(sampleTree('x402'), [], {cwd: link})
    expect([code, json.error.code, fs.readdirSync(space.cwd).length]).toEqual([2, 'unknown-encoding', 1])
  })

  function withLegacyName(space, format, manifest) {
    const folder = space.template(sampleTree(format, {manifest}))
    fs.writeFileSync(Buffer.concat([Buffer.from(`${folder}/${SAMPLES[format].folder ?? ''}`), latin1('caf\xE9')]), '')
    return folder
  }
  const refusal = {code: 'unknown-encoding', message: expect.stringMatching(/The name .*caf. is not UTF-8/)}

  // liftoff takes only the files that its manifest names.
  test.each(FORMATS.filter((it) => it !== 'liftoff'))(
    'that are not UTF-8 are named as such in a %s template',
    async (format) => {
      const space = workspace()
      expect((await createFrom(space, withLegacyName(space, format))).json.error).toMatchObject(refusal)
    },
  )

  test('that are not UTF-8 are named as such under a glob and in git, and harm nothing where they are left out', async () => {
    const space = workspace()
    const folder = withLegacyName(space, 'x402', `${SAMPLES.x402.manifest}include = ["*"]`)
    space.commit(folder)
    expect((await createFrom(space, pathToFileURL(folder).href)).json.error).toMatchObject(refusal)
    space.commit(writeTree(folder, {'x402.toml': `${SAMPLES.x402.manifest}exclude = ["caf*"]`}))
    await expectProject(space, pathToFileURL(folder).href, SAMPLE_PROJECT)
  })
})

import fs from 'node:fs'
import path from 'node:path'
import {describe, expect, test, vi} from 'vitest'
import {HEADER, isWindows, outcomeOf, readTree, workspace} from './support/workspace.js'

const manifest = {'x402.toml': HEADER}
const running = (script) => ({'x402.toml': `${HEADER}[[commands]]\nrun = ["node", "-e", ${JSON.stringify(script)}]\n`})
const EVERYTHING = []

describe('what comes through', () => {
  test('bytes, line endings, final newlines and BOMs are kept', async () => {
    const space = workspace()
    const untouched = {
      'icon.png': Buffer.from([0x89, 0x50, 0, 0x7b, 0x7b, 0xff]),
      'utf16.txt': Buffer.from('\uFEFF{{ project_name }}', 'utf16le'),
      'latin1.txt': Buffer.from('caf\xE9 {{ project_name }}', 'latin1'),
      'empty.txt': Buffer.alloc(0),
    }
    const text = (name) => ({
      'a.sh': `${name}\nb\n`,
      'a.bat': `${name}\r\nb\r\n`,
      'bare.txt': name,
      'bom.txt': `\uFEFF${name}`,
      'дом [1] (copy)/é.txt': name,
      logs: {directory: true},
    })
    await space.create({...manifest, ...untouched, ...text('{{ project_name }}'), '.git/HEAD': 'theirs'})
    expect(space.tree('app')).toMatchObject(text('app'))
    for (const [name, bytes] of Object.entries(untouched))
      expect(fs.readFileSync(space.path('app', name))).toEqual(bytes)
    expect(fs.existsSync(space.path('app/.git'))).toBe(false)
  })

  test.skipIf(isWindows)('modes are kept, and a read-only template gives writable files', async () => {
    const space = workspace()
    await space.create({
      ...manifest,
      'run.sh': {contents: '{{ project_name }}', mode: 0o755},
      tool: {contents: Buffer.from([0, 1]), mode: 0o555},
      'key.txt': {contents: 'x', mode: 0o600},
      'frozen.txt': {contents: 'x', mode: 0o444},
    })
    const modeOf = (name) => fs.statSync(space.path('app', name)).mode & 0o777
    const allowed = fs.statSync(space.cwd).mode
    expect(['run.sh', 'tool', 'key.txt', 'frozen.txt', '.'].map(modeOf)).toEqual(
      [0o755, 0o755, 0o600, 0o644, 0o777].map((mode) => mode & allowed),
    )
  })

  test.skipIf(isWindows)('inner links are made again and others are reported', async () => {
    const space = workspace()
    const {json} = await space.create({
      ...manifest,
      '{{project_name}}.txt': 'a',
      b: {link: '{{project_name}}.txt'},
      'sub/up': {link: '..'},
      absolute: {link: '/etc/hosts'},
      outside: {link: '../x'},
      chained: {link: 'sub/up/../x'},
      hooks: {link: '.git/hooks'},
    })
    expect(space.tree('app')).toEqual({'app.txt': 'a', b: {link: 'app.txt'}, 'sub/up': {link: '..'}})
    expect(json.warnings.flatMap((it) => /Left out the link (\w+)/.exec(it)?.[1] ?? [])).toEqual([
      'absolute',
      'chained',
      'hooks',
      'outside',
    ])
  })

  test('a path of 300 characters is written', async () => {
    const space = workspace()
    const long = `${'folder-name/'.repeat(25)}a.txt`
    await space.create({...manifest, [long]: 'a'})
    expect(space.tree('app')).toEqual({[long]: 'a'})
  })

  test('a file above the size for rendering is copied if it has no tags, and refused if it has', async () => {
    const space = workspace()
    space.config('[limits]\nrendered_file_bytes = 1000')
    const refused = await space.create({...manifest, 'big.txt': `${'é'.repeat(600_000)}{{ project_name }}`})
    expect([refused.code, refused.json.error.code]).toEqual([3, 'limit-exceeded'])
    await space.create({...manifest, 'big.txt': `a${'é'.repeat(600_000)}`})
    expect(fs.statSync(space.path('app/big.txt')).size).toBe(1_200_001)
  })
})

describe('paths', () => {
  const template = {'x402.toml': `${HEADER}[parameters]\nd = { type = "string" }`, '{{d}}/a': 'a', b: 'b'}

  test('a folder whose name renders empty is left out with all under it', async () => {
    const space = workspace()
    await space.create(template, ['-d', 'd='])
    expect(space.tree('app')).toEqual({b: 'b'})
  })

  test.each(['..', 'x/../..', '/tmp', '..\\up', 'C:\\x', '.git', '.GIT/hooks'])('%s is refused', async (folder) => {
    const space = workspace()
    const {code, json} = await space.create(template, ['-d', `d=${folder}`])
    expect([code, json.error.code, json.error.file]).toEqual([3, 'unsafe-path', '{{d}}/a'])
    expect(space.tree()).toEqual({})
  })

  test('two entries in one place are refused', async () => {
    const {code, json} = await workspace().create(template, ['-d', 'd=b'])
    expect([code, json.error.code]).toEqual([3, 'duplicate-path'])
  })
})

describe('a target in the way', () => {
  const template = {...manifest, 'a.txt': 'new', 'src/b.txt': 'new', 'docs/c.txt': 'new'}
  const mine = {'a.txt': 'mine', 'src/b.txt': 'mine', 'src/keep.txt': 'mine'}

  test('a folder with files in it needs --init or --overwrite', async () => {
    const space = workspace()
    space.write({'app/keep.txt': 'mine'})
    const {code, json} = await space.create(template)
    expect([code, json.error.code]).toEqual([5, 'target-exists'])
    expect(space.tree('app', EVERYTHING)).toEqual({'keep.txt': 'mine'})
  })

  test('one clash stops everything and all are named; --overwrite replaces only those', async () => {
    const space = workspace()
    space.write(mine)
    const {code, json} = await space.create(template, ['--init'])
    expect([code, json.error.message]).toEqual([5, expect.stringContaining('a.txt, src/b.txt')])
    expect(space.tree('.', EVERYTHING)).toEqual(mine)

    expect((await space.create(template, ['--init', '--overwrite'])).json.path).toBe(space.cwd)
    expect(space.tree()).toEqual({'a.txt': 'new', 'src/b.txt': 'new', 'src/keep.txt': 'mine', 'docs/c.txt': 'new'})
  })

  test.skipIf(isWindows)('--overwrite never writes through a link or over a folder', async () => {
    const space = workspace()
    const elsewhere = space.template({'b.txt': 'theirs'})
    space.write({src: {link: elsewhere}, 'a.txt/inner': 'mine'})
    const {code, json} = await space.create(template, ['--init', '--overwrite'])
    expect([code, json.error.code, json.error.message]).toEqual([
      5,
      'target-blocked',
      expect.stringContaining('a.txt, src'),
    ])
    expect(readTree(elsewhere)).toEqual({'b.txt': 'theirs'})
  })

  test('an output folder below a file is an error with a fix', async () => {
    const space = workspace()
    space.write({file: ''})
    const {code, json} = await space.create(template, ['-o', 'file/sub'])
    expect([code, json.error.code]).toEqual([5, 'write-failed'])
  })

  test('of several runs on one target, one wins whole', async () => {
    const space = workspace()
    const variants = ['1', '2', '3'].map((n) => ({'a.txt': n, [`${n}.txt`]: n}))
    const runs = await Promise.all(variants.map((files) => space.create({...manifest, ...files})))
    expect(runs.map(({code}) => code).sort()).toEqual([0, 5, 5])
    expect(space.tree('app')).toEqual(variants[runs.findIndex(({code}) => code === 0)])
    expect(fs.readdirSync(space.cwd)).toEqual(['app'])
  })
})

describe('a late failure', () => {
  test('leaves no new folder, and no parent made for it', async () => {
    const space = workspace()
    const {code, json} = await space.create({...running('process.exit(7)'), a: 'a'}, ['--allow-commands', '-o', 'x/y'])
    expect([code, json.error.code, json.error.stage]).toEqual([1, 'command-failed', 'post'])
    expect(json.error.message).toContain('exit code 7')
    expect(space.tree('.', EVERYTHING)).toEqual({})
  })

  test('puts an existing folder back, and keeps what appeared meanwhile elsewhere', async () => {
    const space = workspace()
    const mine = {'a.txt': 'mine', 'src/keep.txt': 'mine', empty: {directory: true}}
    space.write(mine)
    const template = {
      ...running("fs.writeFileSync('made.txt', 'by the command'); process.exit(1)"),
      'a.txt': 'new',
      'src/b.txt': 'new',
      'empty/c/d.txt': 'new',
    }
    const {code, stderr} = await space.create(template, ['--init', '--overwrite', '--allow-commands'])
    expect(code).toBe(1)
    expect(space.tree('.', EVERYTHING)).toEqual(mine)
    const [, rescued] = /moved to (.*): made\.txt/.exec(stderr)
    expect(readTree(rescued)).toEqual({'made.txt': 'by the command'})
  })

  test.skipIf(isWindows).each(['SIGINT', 'SIGTERM'])('%s puts an existing folder back', async (signal) => {
    const space = workspace()
    space.write({'a.txt': 'mine'})
    const flag = path.join(space.root, 'started')
    const script = `fs.writeFileSync(${JSON.stringify(flag)}, ''); setInterval(() => {}, 1000)`
    const template = space.template({...running(script), 'a.txt': 'new', 'b.txt': 'new'})
    const child = space.start(['create', template, '--init', '--overwrite', '--allow-commands', '--json'])
    const outcome = outcomeOf(child)
    await vi.waitUntil(() => fs.existsSync(flag), 30_000)
    child.kill(signal)
    const {code, json} = await outcome
    expect([code, json.error.code]).toEqual([130, 'cancelled'])
    expect(space.tree('.', EVERYTHING)).toEqual({'a.txt': 'mine'})
  })

  test('staging happens beside the target, so an unusable temporary folder does no harm', async () => {
    const space = workspace()
    const nowhere = path.join(space.root, 'no-such-folder')
    await space.create({...manifest, a: 'a'}, [], {env: {TMPDIR: nowhere, TEMP: nowhere}})
    expect(space.tree('app')).toEqual({a: 'a'})
  })
})

import {spawnSync} from 'node:child_process'
import fs from 'node:fs'
import {describe, expect, test} from 'vitest'
import {KEYS, openTerminal} from '../support/terminal.js'
import {isWindows, readTree, workspace} from '../support/workspace.js'

const TOP = '{{cookiecutter.slug}}'
const NAMED = {title: 'My Tool', slug: "{{ cookiecutter.title|lower|replace(' ', '-') }}"}
const hasPython = spawnSync('python3', ['--version']).status === 0

/** A template from its manifest, the files of its top folder and those beside that. */
const template = (manifest, files, beside = {}) => ({
  'cookiecutter.json': typeof manifest === 'string' ? manifest : JSON.stringify({...NAMED, ...manifest}, null, 1),
  ...Object.fromEntries(Object.entries(files).map(([name, entry]) => [`${TOP}/${name}`, entry])),
  ...beside,
})
const create = (space, tree, ...args) => space.run(['create', space.template(tree), '--json', '--no-git', ...args])
const shown = (...expressions) => expressions.map((it) => `{{ ${it} }}\n`).join('')

describe('answers', () => {
  const KINDS = template(
    `{"title": "My Tool", "ports": {"80": "{{ cookiecutter.slug }}", "22": 1.0, "deep": {"a": true, "b": null}},
      "slug": ${JSON.stringify(NAMED.slug)}, "7": "seven", "python": 3.10, "nothing": null, "docs": true,
      "module": ["{{ cookiecutter.slug }}_a", "{{ cookiecutter.slug }}_b"], "licence": ["MIT", "ISC", "0BSD"],
      "strict": [false, true], "_kept": "{{ raw }}", "_count": 2, "__upper": "{{ cookiecutter.slug|upper }}",
      "__first": "{{ uuid4() }}", "__second": "{{ uuid4() }}", "__copy": "{{ cookiecutter.__first }}",
      "__prompts__": {"title": "[bold]Title[/]"}}`,
    {
      change: '{% set _ = cookiecutter.update({"docs": cookiecutter.docs, "_count": 4}) %}',
      plain: shown('cookiecutter.python ~ "!"', 'cookiecutter.nothing', 'cookiecutter.docs', 'cookiecutter.strict'),
      hidden: shown('cookiecutter._kept', 'cookiecutter._count + 1', 'cookiecutter.__upper', 'cookiecutter._checkout'),
      random: shown('cookiecutter.__first == cookiecutter.__copy', 'cookiecutter.__first == cookiecutter.__second'),
      choices: shown('cookiecutter.module', 'cookiecutter.licence', '_cookiecutter.licence|join(",")'),
      ports: shown('cookiecutter.ports|join(",")', 'cookiecutter.ports["80"]', 'cookiecutter.ports["22"]'),
      deep: shown('cookiecutter.ports.deep.a', 'cookiecutter.ports.deep.b'),
      keys: shown('(cookiecutter|list)[:4]|join(",")', '(cookiecutter|list)[-5:]|join(",")'),
      output: '{{ cookiecutter._output_dir }}',
    },
  )

  test('every kind of default is settled as cookiecutter settles it', async () => {
    const space = workspace()
    expect((await create(space, KINDS)).json).toMatchObject({name: 'My Tool', path: space.path('my-tool')})
    expect(space.tree('my-tool')).toEqual({
      plain: '3.1!\nNone\nTrue\nFalse\n',
      change: '',
      hidden: '{{ raw }}\n5\nMY-TOOL\nNone\n',
      random: 'True\nFalse\n',
      choices: 'my-tool_a\nMIT\nMIT,ISC,0BSD\n',
      ports: '80,22,deep\nmy-tool\n1.0\n',
      deep: 'True\nNone\n',
      keys: 'title,ports,slug,7\n__copy,_template,_output_dir,_repo_dir,_checkout\n',
      output: space.cwd,
    })
  })

  test('the name answers the question behind the folder, and given values keep their kinds', async () => {
    const space = workspace()
    const given = ['module=big-one_b', 'licence=0BSD', 'docs=no', 'strict=true', 'ports={"deep":{"b":"x"},"1":2}']
    const {json} = await create(space, KINDS, 'Big One', ...given.flatMap((it) => ['--define', it]))
    expect(json.warnings).toEqual([])
    expect(space.tree('big-one')).toMatchObject({
      plain: '3.1!\nNone\nFalse\nTrue\n',
      choices: 'big-one_b\n0BSD\n0BSD,MIT,ISC\n',
      ports: '80,22,deep,1\nbig-one\n1.0\n',
      deep: 'True\nx\n',
    })
  })

  test('a person is asked in the words of the template, with rendered choices and dictionaries last', async () => {
    const space = workspace()
    const manifest = {
      ports: {web: '{{ cookiecutter.slug }}'},
      module: ['{{ cookiecutter.slug }}_a', 'other'],
      __side: '{{ cookiecutter.update({"added": cookiecutter.module}) }}',
      __prompts__: {title: '[bold]Its title[/]', module: {__prompt__: 'Which module', other: 'Another one'}},
    }
    const source = space.template(template(manifest, {a: shown('cookiecutter.added', 'cookiecutter.ports')}))
    const terminal = openTerminal(space, ['create', source, '--no-git'])
    await terminal.answer('? Its title (', 'Big One')
    await terminal.answer('slug (big-one)')
    await terminal.see('big-one_a')
    await terminal.answer('Another one', KEYS.down)
    await terminal.answer('ports (JSON) ({"web":"big-one"})', '{"db": 1}')
    expect(await terminal.exit).toBe(0)
    expect(space.tree('big-one')).toEqual({a: "other\n{'db': 1}\n"})
  })

  test('a nested template is chosen by key or in the old way, and needs no question for its name', async () => {
    const space = workspace()
    const tree = {
      'cookiecutter.json': JSON.stringify({templates: {broken: {path: './gone'}, more: {path: './more'}}}),
      'more/cookiecutter.json': JSON.stringify({template: ['Leaf (./leaf)']}),
      'more/leaf/cookiecutter.json': '{"_slug": "fixed"}',
      'more/leaf/{{cookiecutter._slug}}/a': 'leaf',
    }
    expect((await create(space, tree, '--define', 'template=more')).json.name).toBe('fixed')
    expect(space.tree('fixed')).toEqual({a: 'leaf'})
    const {json} = await space.run(['validate', space.template(tree), '--json'])
    expect(json.problems).toMatchObject([{code: 'invalid-manifest', file: 'cookiecutter.json', line: 1}])
  })
})

test('files are rendered, copied or left out by the rules of cookiecutter', async () => {
  const space = workspace()
  const tag = '{{ cookiecutter.slug }}'
  const files = {
    'dos.txt': `${tag}\r\nb\r\n`,
    [`pages/${tag}.html`]: tag,
    [`${tag}-assets/${tag}.txt`]: tag,
    'model.STL': tag,
    'latin.txt': Buffer.from(`\xe9${tag}`, 'latin1'),
    'empty/{% if false %}gone{% endif %}': '',
    'included.txt': '{% if true %}\n{% include "part.txt" %}\n{% endif %}\n',
    ...(isWindows ? {} : {'run.sh': {contents: tag, mode: 0o755}, linked: {link: '../templates/part.txt'}}),
  }
  const manifest = {_copy_without_render: ['*.html', '*-assets'], _jinja2_env_vars: {trim_blocks: true}}
  await create(space, template(manifest, files, {'templates/part.txt': tag}))
  expect(space.tree('my-tool')).toEqual({
    'dos.txt': 'my-tool\r\nb\r\n',
    'pages/my-tool.html': tag,
    [`my-tool-assets/${tag}.txt`]: tag,
    'model.STL': tag,
    'latin.txt': `\ufffd${tag}`,
    empty: {directory: true},
    'included.txt': 'my-tool',
    ...(isWindows ? {} : {'run.sh': 'my-tool', linked: 'my-tool'}),
  })
  if (!isWindows) expect(fs.statSync(space.path('my-tool/run.sh')).mode & 0o100).toBe(0o100)
})

test('validate names every fault with its file and line', async () => {
  const space = workspace()
  const manifest = {
    early: '{{ cookiecutter.late }}',
    late: 'x',
    _new_lines: 'dos',
    _extensions: ['local.Shout'],
    _scale: 'ONE',
    _copy_without_render: 'x',
  }
  const tree = template(manifest, {a: '{{ cookiecutter.early }}\n{{ cookiecutter.slog }}', b: '\n\n{% if %}'})
  tree['cookiecutter.json'] = tree['cookiecutter.json'].replace('"ONE"', '1.0')
  const {code, json} = await space.run(['validate', space.template(tree), '--json'])
  expect(code).toBe(3)
  expect(json.problems.map(({file, line, message}) => [file, line, message])).toEqual(
    expect.arrayContaining([
      ['cookiecutter.json', 4, 'early uses late, which is not settled until later.'],
      ['cookiecutter.json', 6, expect.stringContaining('_new_lines must be')],
      ['cookiecutter.json', 8, expect.stringContaining('local.Shout')],
      ['cookiecutter.json', 10, expect.stringContaining('1 for 1.0')],
      ['cookiecutter.json', 11, expect.stringContaining('each of its characters')],
      [`${TOP}/a`, 2, expect.stringContaining('slog')],
      [`${TOP}/b`, 3, expect.any(String)],
    ]),
  )
})

test('a template cannot grow without bound, nest in a circle or read outside its folder', async () => {
  const space = workspace()
  const doubling = Array.from({length: 40}, (_, at) => [`k${at + 1}`, `{{ cookiecutter.k${at} * 2 }}`])
  const cases = [
    [template({k0: 'x', ...Object.fromEntries(doubling)}, {a: ''}), 'limit-exceeded'],
    [{'cookiecutter.json': '{"templates": {"again": {"path": "."}}}'}, 'invalid-manifest'],
  ]
  if (!isWindows) cases.push([template({}, {a: {link: '../../home/.gitconfig'}}), 'path-outside-template'])
  for (const [tree, expected] of cases) {
    const {code, json} = await create(space, tree)
    expect([code, json.error.code]).toEqual([3, expected])
  }
  expect(space.tree()).toEqual({})
})

describe('hooks', () => {
  const HOOKED = template(
    {_new_lines: '\r\n'},
    {'a.txt': '{{ cookiecutter.title }}\n', 'unwanted.txt': ''},
    {
      'hooks/pre_prompt.py': `text = open('cookiecutter.json').read()
open('cookiecutter.json', 'w').write(text.replace('My Tool', 'Our Tool'))`,
      'hooks/pre_gen_project.py': `"""{{ cookiecutter.update({'title': cookiecutter.title ~ '!'}) }}"""
import os, sys
if '{{ cookiecutter.slug }}' == 'bad': sys.exit(7)
open('early.txt', 'w').write(os.path.basename(os.getcwd()) + ' {{ "{{" }} ' + str(os.path.exists('a.txt')))`,
      'hooks/post_gen_project.py': `import os
from collections import OrderedDict
context = {{ cookiecutter }}
os.remove('unwanted.txt')
open('late.txt', 'w').write(context['title'] + ' ' + str(context['_checkout']))`,
      'hooks/post_gen_project.sh': '#!/bin/sh\r\npwd > where.txt\r\n',
    },
  )
  const canRun = hasPython && !isWindows

  test.runIf(canRun)('each runs at its moment and in its folder, and the template stays as it was', async () => {
    const space = workspace()
    const source = space.template(HOOKED)
    await space.run(['create', source, '--json', '--no-git', '--allow-commands'])
    expect(space.tree('our-tool')).toEqual({
      'a.txt': 'Our Tool!\r\n',
      'early.txt': 'our-tool {{ False',
      'late.txt': 'Our Tool! None',
      'where.txt': `${space.path('our-tool')}\n`,
    })
    expect(readTree(source)).toEqual(HOOKED)
  })

  test.runIf(canRun)('one that fails before the files leaves nothing', async () => {
    const space = workspace()
    const {code, json} = await create(space, HOOKED, 'bad', '--allow-commands')
    expect([code, json.error.message]).toEqual([1, expect.stringMatching(/pre_gen_project\.py.*exit code 7/)])
    expect(space.tree()).toEqual({})
  })

  test('consent is asked for all at once, and skipping names each', async () => {
    const space = workspace()
    const refused = await create(space, HOOKED)
    expect([refused.code, refused.json.error.message.match(/hooks\//g).length]).toEqual([6, 4])
    const {json} = await create(space, {...HOOKED, 'hooks/post_gen_project.sh': '{{ broken'}, '--skip-commands')
    expect(json.warnings).toEqual(Array(4).fill(expect.stringMatching(/^Skipped .* hooks\//)))
    expect(space.tree('my-tool')).toEqual({'a.txt': 'My Tool\r\n', 'unwanted.txt': ''})
  })
})

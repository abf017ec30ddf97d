import fs from 'node:fs'
import {describe, expect, test} from 'vitest'
import {shellLine} from '../../src/plugins/formats/cargo-generate/scripts/shell-line.ts'
import {isWindows, readTree, workspace} from '../support/workspace.js'

const MANIFEST = 'cargo-generate.toml'
const hook = (stage, script, more = {}) => ({[MANIFEST]: `[hooks]\n${stage} = ["h.rhai"]`, 'h.rhai': script, ...more})

test('conditions bring questions round by round, and add to the file rules', async () => {
  const space = workspace()
  const {json} = await space.create(
    {
      [MANIFEST]: `
        [template]
        ignore = ["always"]
        [placeholders]
        db = {type = "bool", prompt = "?", default = true}
        [conditional.'kind == "pg"']
        ignore = ["sqlite"]
        exclude = ["raw"]
        placeholders.port = {prompt = "?", default = "late"}
        [conditional.'db && crate_type == "bin"'.placeholders]
        kind = {prompt = "?", default = "pg"}
        port = {prompt = "?", default = "early"}
        [conditional.'!db'.placeholders]
        unasked = {prompt = "?", type = "array", choices = ["x"]}
        flag = {prompt = "?", type = "bool"}
        [conditional.'unasked == "x" || stray == "x"']
        ignore = ["out"]
        [conditional.'db ==']
        ignore = ["out"]`,
      always: '',
      sqlite: '',
      raw: '{{kind}}',
      out: '{{kind}} {{port}} {{unasked | append: "!"}} {% if flag %}text{% endif %}',
    },
    ['-d', 'unasked=x', '-d', 'stray=x', '-d', 'flag=false'],
  )
  expect(space.tree('app')).toEqual({raw: '{{kind}}', out: 'pg early x! text'})
  expect([json.answers.unasked, json.warnings.join()]).toEqual([
    'x',
    expect.stringMatching(/'db =='.*flag was not asked/),
  ])
})

test('hooks and filters run in order, on a copy, and their prompts are recorded', async () => {
  const space = workspace()
  const tree = {
    [MANIFEST]: `
      hooks = {init = ["init.rhai"], pre = ["hooks/pre.rhai"], post = ["post.rhai", "fmt"]}
      placeholders.preset = {prompt = "?"}`,
    'init.rhai': `
      variable::set("project-name", "By Hook");
      variable::set("preset", \`\${variable::is_set("crate_name")}\`);`,
    'hooks/pre.rhai': `
      import "lib" as lib;
      print("Hello from " + to_title_case(variable::get("crate_name")));
      variable::set("asked", [
        variable::prompt("Which licence?", "MIT", ["MIT", "ISC"]), variable::prompt("Use CI?", true),
        variable::prompt("Port?", "80", "^[0-9]+$"), variable::prompt("Port?", "81"), variable::prompt("Owner")]);
      for entry in file::listdir("drafts") { file::rename(entry, entry.sub_string(0, entry.len - 4)); }
      file::write("lines", ["{{crate_name}}", system::date().year, lib::twice(2), file::exists("twin")]);
      file::delete("lib.rhai");
      try { variable::set("is_init", "text") } catch { variable::set("caught", true) }`,
    'lib.rhai': 'fn twice(n) { n * 2 }',
    'post.rhai': `
      file::rename("by_hook.rs", variable::prompt("Main file", "main.rs"));
      file::write("late", "{{crate_name}} " + env::destination_directory);`,
    'shout.rhai': 'file::write("by-filter", "x"); variable::get("project-name").to_upper()',
    'drafts/a.txt': 'a',
    'twin.liquid': '{{preset}} {{asked | join: ","}} {{caught}} {{"shout.rhai" | rhai}}',
    '{{crate_name}}.rs': '',
  }
  const template = space.template(tree)
  const given = ['-d', 'prompt_which_licence=ISC', '-d', 'prompt_port_2=90', '-d', 'prompt_owner=me']
  const {code, stderr} = await space.run(['create', template, '--no-git', ...given], {env: {SOURCE_DATE_EPOCH: '0'}})
  expect([code, stderr]).toEqual([0, expect.stringContaining('Hello from By Hook')])
  expect(stderr).not.toContain('Warning')
  expect(space.tree('by-hook')).toEqual({
    'by-filter': 'x',
    'drafts/a': 'a',
    hooks: {directory: true},
    late: `{{crate_name}} ${space.path('by-hook')}`,
    lines: 'by_hook\n1970\n4\ntrue\n',
    'main.rs': '',
    twin: 'false ISC,true,80,90,me true BY-HOOK',
  })
  expect(JSON.parse(space.read('by-hook/.x402.json')).answers).toMatchObject({
    prompt_which_licence: 'ISC',
    prompt_use_ci: true,
    prompt_main_file: 'main.rs',
  })
  expect([readTree(template), fs.readdirSync(space.temporary)]).toEqual([tree, []])
})

test.skipIf(isWindows)('a script that fails or leaves its folder writes nothing', async () => {
  const space = workspace()
  const link = {out: {link: space.home}}
  const outcomes = await Promise.all(
    [
      hook('post', '\nabort("No licence");'),
      hook('pre', '\nfile::write("../x", "");'),
      hook('pre', '\nfile::delete("out/.gitconfig");', link),
    ].map((tree) => space.create(tree)),
  )
  for (const {code, json} of outcomes) expect([code, json.error.file, json.error.line]).toEqual([3, 'h.rhai', 2])
  expect(outcomes[0].json.error.message).toContain('No licence')
  expect([space.tree(), fs.readdirSync(space.home)]).toEqual([{}, expect.arrayContaining(['.gitconfig'])])
})

describe.skipIf(isWindows)('system::command', () => {
  const tree = hook(
    'post',
    'system::command("cat a > b");\nfile::write("c", system::command("echo", [variable::get("x")]));',
    {a: '{{crate_name}}'},
  )

  test('needs consent, and its changes come back', async () => {
    const [space, skipping] = [workspace(), workspace()]
    const {code, json} = await space.create(tree)
    expect([code, json.error.message, space.tree()]).toEqual([6, expect.stringContaining('cat a > b'), {}])
    await space.create(tree, ['--allow-commands', '-d', 'x=1; echo $HOME'])
    expect(space.tree('app')).toEqual({a: 'app', b: 'app', c: '1; echo $HOME'})
    await skipping.create(tree, ['--skip-commands'])
    expect(skipping.tree('app')).toEqual({a: 'app', c: ''})
  })

  test('is shown by info', async () => {
    const space = workspace()
    const {json} = await space.run(['info', space.template(tree), '--json'])
    expect(json.commands).toEqual(['h.rhai:1: cat a > b', 'h.rhai:2: echo …'])
  })

  test('refuses an answer with shell syntax inside a longer word', () => {
    expect(shellLine(['echo "a b" >', 'c'], ['a b'])).toBe('echo "a b" > c')
    expect(() => shellLine(['echo "$(id)"'], ['$(id)'])).toThrow(expect.objectContaining({code: 'answer-in-shell'}))
  })
})

test('validate parses every script and condition, and knows what they set and read', async () => {
  const space = workspace()
  const template = space.template({
    [MANIFEST]: `hooks.pre = ["a.rhai", "gone.rhai"]\nplaceholders.q = {prompt = "?"}\n[conditional.'1 +']`,
    'a.rhai': 'import "lib" as lib;\nvariable::set("made", variable::get("q")); // {% if',
    'lib.rhai': '\n\nlet = 1;',
    'filter.rhai': '\n)',
    out: '{{made}} {{"filter.rhai" | rhai}}',
  })
  const {json} = await space.run(['validate', template, '--json'])
  expect(json.problems.map(({severity, file, line}) => `${severity} ${file}:${line}`)).toEqual(
    [`${MANIFEST}:1`, `${MANIFEST}:3`, 'filter.rhai:2', 'lib.rhai:3'].map((at) => `error ${at}`),
  )
})

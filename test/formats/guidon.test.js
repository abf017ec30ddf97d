import path from 'node:path'
import {expect, test} from 'vitest'
import {findManifest} from '../../src/plugins/formats/guidon/detect.ts'
import {DEFAULT_LIMITS} from '../../src/system/limits.ts'
import {ROOT, workspace} from '../support/workspace.js'

test('the template folder is rendered: .hbs contents, names, and variables that are not declared', async () => {
  const space = workspace()
  const {json} = await space.create(
    {
      'template.toml': '[variables]\npackage = "com/acme"\nwho = "world"\nnone = ""',
      'README.md': 'About the template',
      'template/{{package}}/{{who}}.txt.hbs': '{{project_name}} {{up who}} {{extra}}{{#if flag}}{{never}}{{/if}}',
      'template/{{none}}/copied-{{who}}': '{{who}}',
      'template/empty': {directory: true},
    },
    ['-d', 'extra=given'],
  )
  expect([json.template?.format, json.warnings]).toEqual(['guidon', []])
  expect(space.tree('app')).toEqual({
    'com/acme/world.txt': 'app WORLD given',
    'copied-world': '{{who}}',
    empty: {directory: true},
  })
})

test('validate reports every broken file and every undeclared variable', async () => {
  const space = workspace()
  const template = space.template({
    'variables.toml': '[variables]\nname = "a"',
    'a.hbs': '\n{{nmae}}',
    'b.hbs': '{{#if}}',
    'c.hbs': '{{upp name}}',
  })
  const {code, json} = await space.run(['validate', template, '--json'])
  expect([code, json.problems.map((it) => `${it.file}:${it.line} ${it.code}`).sort()]).toEqual([
    3,
    ['a.hbs:2 unknown-variable', 'b.hbs:1 template-syntax', 'c.hbs:1 unknown-helper'],
  ])
})

test.each([
  [{'template.toml': '[variables]\na = "b"', 'x/a.hbs': ''}, true],
  [{'template.toml': '[variables]\na = "b"', 'template/a': ''}, true],
  [{'template.toml': '[variables]\na = "b', 'a.hbs': ''}, true],
  [{'template.toml': '[variables]\na = "b"', a: ''}, false],
  [{'template.toml': 'name = "other"', 'a.hbs': ''}, false],
  [{'template.toml': '[[variables]]\nname = "a"', 'template/a.hbs': ''}, false],
  [{'template.toml': '[variables.a]\nprompt = "A?"', 'template/a.hbs': ''}, false],
])("whether %j is guidon's: %s", async (tree, isOurs) => {
  expect(await findManifest(workspace().template(tree), ['template.toml'], DEFAULT_LIMITS)).toBe(
    isOurs ? 'template.toml' : undefined,
  )
})

test('the library changes variables and supplies missing ones, for a variables file given by its path', async () => {
  const space = workspace()
  const folder = space.template({'mine.toml': '[variables]\na = "1"', 'out.hbs': '{{a}} {{b}} {{#if a}}{{c}}{{/if}}'})
  space.write({
    'node_modules/x402-scaffold': {link: ROOT},
    'use.mjs': `
      import {create} from 'x402-scaffold'
      const request = {template: ${JSON.stringify(path.join(folder, 'mine.toml'))}, name: 'app', git: false}
      const error = await create(request).catch((error) => error)
      const {answers} = await create({
        ...request,
        changeVariables: (variables) => void (variables.a += '!'),
        supplyVariable: async (name) => name + '-cb',
      })
      console.log(JSON.stringify([error.code, answers]))`,
  })
  const {json} = await space.run([], {bin: 'use.mjs'})
  expect(json).toEqual(['missing-answers', {project_name: 'app', a: '1!', b: 'b-cb', c: 'c-cb'}])
  expect(space.tree('app')).toEqual({out: '1! b-cb c-cb'})
})

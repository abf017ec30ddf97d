import fs from 'node:fs'
import path from 'node:path'
import {expect, test} from 'vitest'
import {HEADER, ROOT, workspace, writeTree} from '../support/workspace.js'
import {installedNames, manage, pluginFolder} from './installing.js'

/** The guide's code blocks that follow a line such as "`register.js`:". */
function exampleFiles() {
  const guide = fs.readFileSync(path.join(ROOT, 'docs/plugins.md'), 'utf8')
  const blocks = guide.matchAll(/^`([\w.]+)`:\n\n```\w+\n(.*?)^```$/gms)
  return Object.fromEntries([...blocks].map(([, name, text]) => [name, text]))
}

test("the guide's plugin installs, and takes part in discover and in all six stages", async () => {
  const space = workspace()
  writeTree(path.join(space.root, 'acme'), exampleFiles())
  await manage(space, 'install', ['../acme'])
  space.env.ACME_TEMPLATES = space.template({
    'api/x402.toml': `${HEADER}[parameters]\ncompany = { type = "string" }`,
    'api/out': '{{ project_name }} by {{ company }}',
  })

  const listed = await space.run(['list', 'acme', '--json', '--offline'])
  expect(listed.json.templates).toMatchObject([{name: 'api', spec: 'acme:api'}])
  const made = await space.run(['create', 'acme:api', 'app', '--json', '--no-git', '-d', 'team=payments'])
  expect(made.json).toMatchObject({answers: {company: 'Acme', team: 'payments'}, warnings: []})
  expect(space.tree('app')).toEqual({out: 'app by Acme', CODEOWNERS: '* @acme/payments\n'})
  expect(fs.readFileSync(path.join(space.home, 'acme-projects.log'), 'utf8')).toBe(`${space.path('app')}\n`)

  const {code, json} = await space.run(['create', 'acme:nope', 'other', '--json'])
  expect([code, json.error]).toMatchObject([4, {code: 'template-not-found', plugin: 'acme', stage: 'resolve'}])
})

test("both of the repository's plugins install from their folders, side by side", async () => {
  const space = workspace()
  for (const name of ['gitlab', 'npm']) await manage(space, 'install', [`file:${pluginFolder(name)}`])
  expect(await installedNames(space)).toEqual(['x402-plugin-gitlab', 'x402-plugin-npm'])
  const takerOf = async (spec) => (await space.run(['info', spec, '--json'])).json.error.plugin
  expect([await takerOf('gl:'), await takerOf('npm:')]).toEqual(['gitlab', 'npm'])

  await manage(space, 'uninstall', ['x402-plugin-gitlab', 'x402-plugin-npm'])
  expect(await installedNames(space)).toEqual([])
  expect(fs.existsSync(path.join(pluginFolder('npm'), 'register.js'))).toBe(true)
})

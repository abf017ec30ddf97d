import fs from 'node:fs'
import path from 'node:path'
import {pathToFileURL} from 'node:url'
import spawn from 'cross-spawn'
import {expect, test} from 'vitest'
import {outcomeOf, ROOT, workspace, writeTree} from '../support/workspace.js'

/** With the real home and environment, for their registry settings. */
async function npm(cwd, ...args) {
  const {code, stdout, stderr} = await outcomeOf(spawn('npm', args, {cwd}))
  expect(code, `npm ${args.join(' ')}\n${stdout}\n${stderr}`).toBe(0)
  return stdout
}

async function createWithInstalled(space, spec) {
  const user = writeTree(path.join(space.root, 'user'), {'package.json': '{"type": "module"}'})
  await npm(user, 'install', spec)
  const bin = path.join(user, 'node_modules/x402-scaffold/bin/run.js')
  const {json} = await space.run(['create', 'hono-api', 'my-api', '--json'], {bin})
  expect(json.files).toEqual(expect.arrayContaining(['.gitignore', '.env.example', 'README.md']))
  expect(space.read('my-api/.gitignore')).toMatch(/^\.env$/m)
  expect((await space.run(['plugins', '--core'], {bin})).stdout).toContain('plugins')
  return user
}

test('the tarball is under 5 MB, makes a whole project, and has types that compile', async () => {
  const space = workspace()
  await npm(ROOT, 'pack', '--pack-destination', space.temporary)
  const tarball = path.join(space.temporary, fs.readdirSync(space.temporary)[0])
  expect(fs.statSync(tarball).size).toBeLessThan(5_000_000)
  const user = await createWithInstalled(space, tarball)

  writeTree(user, {
    'use.ts': `import {create, type Plugin} from 'x402-scaffold'
      export const files: string[] = (await create({template: 'hono-api'})).files
      // @ts-expect-error a source needs a kind
      export const plugin: Plugin = {name: 'acme', resolve: ({spec}) => ({url: spec})}`,
  })
  const types = ['--typeRoots', path.join(ROOT, 'node_modules/@types'), '--types', 'node']
  const options = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2023', ...types]
  const compiled = await space.run([...options, 'use.ts'], {
    bin: path.join(ROOT, 'node_modules/typescript/bin/tsc'),
    cwd: user,
  })
  expect([compiled.stdout, compiled.code]).toEqual(['', 0])
})

test('an install from a git URL makes a project that installs, type-checks, lints and passes its tests', async () => {
  const space = workspace()
  await createWithInstalled(space, `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`)
  const project = space.path('my-api')
  await npm(project, 'install')
  for (const script of ['typecheck', 'lint', 'test']) await npm(project, 'run', script)
})

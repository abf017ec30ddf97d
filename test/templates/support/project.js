import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import spawn from 'cross-spawn'
import {expect} from 'vitest'
import {BIN, outcomeOf, workspace} from '../../support/workspace.js'

/** What is worth keeping between runs, such as compiled crates. */
export const CACHE = path.join(os.tmpdir(), 'x402-templates-cache')

/** Every template has to survive these. */
export const AWKWARD_NAME = `1 Zoë's "café"`
export const AWKWARD_DESCRIPTION = `Météo for "anyone" \\ it's {{ cheap }} & <fast>`

/** Collects clean-up steps for a whole `describe`: pass `defer` around and call `run` in `afterAll`. */
export function cleanUps() {
  const steps = []
  return {
    defer: (step) => steps.unshift(step),
    async run() {
      for (const step of steps.splice(0)) await step()
    },
  }
}

async function create(space, template, defines) {
  const {json} = await space.run(['create', template, '--json', ...defines])
  expect(json).toMatchObject({warnings: []})
  return json.path
}

async function passOwnTests(space, template, defines, env) {
  const ours = Object.entries(space.env).filter(([name]) => /^(X402_|TMPDIR|TEMP)/.test(name))
  const args = [BIN, 'test', template, '--case', 'defaults', '--allow-commands', '--keep', '--json', ...defines]
  const {json, stdout} = await outcomeOf(spawn(process.execPath, args, {env: {...process.env, ...Object.fromEntries(ours), ...env}}))
  expect(json, stdout).toMatchObject({passed: true, ranSteps: true, warnings: []})
  return json.cases[0].path
}

/**
 * Generates an official template with the built binary; if `tested`, through `x402 test`, which installs, lints and tests
 * it by the template's own steps. The result has `folder`, `space` (its workspace), `env`,
 * `run(...argv)`, which resolves to stdout and fails the test unless the program succeeds, `attempt(argv, env)`, which
 * resolves to `{code, stdout, stderr}`, and `edit(file, from, to)`. Programs get the real environment, for its registries.
 */
export async function generate(template, {name = 'app', answers = {}, env = {}, defer, tested = false} = {}) {
  const space = workspace(defer)
  const defines = Object.entries({...answers, project_name: name}).flatMap(([key, value]) => ['--define', `${key}=${value}`])
  const folder = await (tested ? passOwnTests(space, template, defines, env) : create(space, template, defines))
  const attempt = (argv, extra = {}) =>
    outcomeOf(spawn(argv[0], argv.slice(1), {cwd: folder, env: {...process.env, ...env, ...extra}, stdio: ['ignore', 'pipe', 'pipe']}))
  return {
    folder,
    space,
    env,
    attempt,
    async run(...argv) {
      const {code, stdout, stderr} = await attempt(argv)
      expect(code, `${argv.join(' ')}\n${stdout}\n${stderr}`).toBe(0)
      return stdout
    },
    edit(file, from, to) {
      const before = fs.readFileSync(path.join(folder, file), 'utf8')
      const after = before.replace(from, to)
      expect(after, `${file} has no ${from}`).not.toBe(before)
      fs.writeFileSync(path.join(folder, file), after)
    },
  }
}

export function npmInstall(project) {
  return project.run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund')
}

/** Lets a project use what another has installed. */
export function borrowModules(project, lender) {
  fs.symlinkSync(path.join(lender, 'node_modules'), path.join(project.folder, 'node_modules'), 'junction')
}

import isOlder from 'semver/functions/lt.js'
import type {Services} from '../../../pipeline/contract.js'
import {runInstalled} from '../../../system/programs.js'
import type {Metadata} from '../../../template/model.js'
import type {Manifest} from './manifest.js'
import {completeVersion} from './schema.js'

export function readMetadata(manifest: Manifest, fallbackName: string): Metadata {
  const text = (key: string): string | undefined => manifest.text(['template', key]) || undefined
  return {
    name: text('name') ?? fallbackName,
    description: text('description'),
    version: text('version'),
    authors: manifest.texts(['template', 'authors']).filter(Boolean),
    repository: text('repository'),
    tags: manifest.texts(['template', 'tags']).filter(Boolean),
    language: text('language'),
  }
}

async function installedRust({temporaryFolder, signal}: Services): Promise<string | undefined> {
  // Not in the working folder, which may be the template's: rustup starts whatever a rust-toolchain file there names.
  const run = {cwd: temporaryFolder(), env: {RUSTUP_AUTO_INSTALL: '0'}, signal}
  const result = await runInstalled(['rustc', '--version'], run).catch(() => undefined)
  return completeVersion(/^rustc (\d+\.\d+\.\d+)/.exec(result?.stdout ?? '')?.[1] ?? '')
}

/** An x402 that is too old is an error. A Rust that is too old only warns, since the project can still be made. */
export async function checkRequirements(manifest: Manifest, services: Services): Promise<void> {
  const [cliKey, rustKey] = [
    ['template', 'min_x402_cli_version'],
    ['template', 'min_rust_version'],
  ]
  const cli = completeVersion(manifest.text(cliKey) ?? '')
  if (cli && isOlder(services.version, cli)) {
    manifest.report(cliKey, {
      code: 'cli-too-old',
      message: `The template needs x402 ${cli} or later (min_x402_cli_version), and this is ${services.version}.`,
      fix: 'Upgrade x402, or pick an older version of the template with --ref.',
    })
  }
  const rust = completeVersion(manifest.text(rustKey) ?? '')
  const installed = rust && services.options.purpose === 'create' ? await installedRust(services) : undefined
  if (rust && installed && isOlder(installed, rust)) {
    const message = `The template needs Rust ${rust} or later, and rustc is ${installed}.`
    manifest.report(rustKey, {code: 'rust-too-old', message, fix: 'Run: rustup update'}, 'warning')
  }
}

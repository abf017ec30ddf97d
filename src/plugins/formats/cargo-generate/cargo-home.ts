import os from 'node:os'
import path from 'node:path'
import {statOf} from '../../../system/paths.js'

/** The path of cargo-generate's own config file, if the user has one. */
export function findCargoConfig(): string | undefined {
  const home = process.env.CARGO_HOME || path.join(os.homedir(), '.cargo')
  return ['cargo-generate.toml', 'cargo-generate']
    .map((name) => path.resolve(home, name))
    .find((file) => statOf(file)?.isFile())
}

import os from 'node:os'
import {runGit} from './git.js'
import type {ProcessOptions, ProcessResult} from './process.js'

/**
 * A relative `core.hooksPath` or `core.fsmonitor` in the user's config would name a file of the template's, and a folder
 * that looks like a bare repository would bring a config of its own.
 */
const SETTINGS = [`core.hooksPath=${os.devNull}`, 'core.fsmonitor=false', 'safe.bareRepository=explicit']

/** Runs git among files that may have come from a template, so that none of them is run. */
export function runProjectGit(args: readonly string[], options: ProcessOptions): Promise<ProcessResult> {
  return runGit([...SETTINGS.flatMap((setting) => ['-c', setting]), ...args], options)
}

import type {Plugin, PostInput} from '../../pipeline/contract.js'
import {errnoOf, isX402Error, messageOf} from '../../system/errors.js'
import {runProjectGit} from '../../system/project-git.js'

async function startRepository({path: cwd, files, isNewFolder}: PostInput, signal: AbortSignal): Promise<void> {
  const git = async (args: string[], input?: string): Promise<string> => {
    const {exitCode, stdout, stderr} = await runProjectGit(args, {cwd, signal, input})
    if (exitCode !== 0) throw new Error(stderr.trim() || `git ${args[0]} failed`)
    return stdout
  }

  // Any other answer means a repository around us, be it one that git will not open.
  const probe = await runProjectGit(['rev-parse', '--git-dir'], {cwd, signal})
  if (!/not a git repository \(or any/i.test(probe.stderr)) return
  await git(['init', '--quiet'])
  if (isNewFolder) {
    await git(['add', '--all'])
    return
  }
  // What was in the folder before is the user's to add.
  const ours = new Set(files)
  const unignored = (await git(['ls-files', '-z', '--others', '--exclude-standard'])).split('\0')
  const input = unignored.flatMap((file) => (ours.has(file) ? `${file}\0` : [])).join('')
  await git(['update-index', '--add', '-z', '--stdin'], input)
}

/** `git init` and `git add`. It never commits, and a failure here costs a warning, not the project. */
export const gitInitPlugin: Plugin = {
  name: 'x402:git-init',
  async post(input, {options, signal, log, step}) {
    if (!options.git || input.isUpdate || input.template.git === false) return
    try {
      await step('Setting up git', () => startRepository(input, signal))
    } catch (error) {
      if (isX402Error(error)) throw error
      log.warn(
        errnoOf(error) === 'ENOENT'
          ? 'git is not installed, so no repository was started. Install it and run "git init" in the project.'
          : `The project's git repository could not be set up: ${messageOf(error)}`,
      )
    }
  },
}

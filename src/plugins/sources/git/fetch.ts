import {sourceError} from '../../../system/errors.js'
import type {GitClient} from './client.js'
import {gitFailure} from './failures.js'
import type {Revision} from './revision.js'

const FETCH = ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules']
const WANTED = 'refs/wanted'
const EVERYTHING = ['+refs/heads/*:refs/all/heads/*', '+refs/tags/*:refs/all/tags/*']
const SHA256_LENGTH = 64

/** Brings a revision into the client's repository, without its history if the server allows. Returns the full id. */
export async function fetchRevision(client: GitClient, {id, idLength, name}: Revision): Promise<string> {
  const objectFormat = idLength === SHA256_LENGTH ? 'sha256' : 'sha1'
  await client.run(['init', '--quiet', '--bare', '--template='], {env: {GIT_DEFAULT_HASH: objectFormat}})

  const refspec = `+${name ?? id}:${WANTED}`
  await client.converse(`Fetching ${client.remote.label}`, async () => {
    if (id.length === idLength) {
      const {exitCode, stderr} = await client.contact([...FETCH, '--depth=1'], [refspec])
      if (exitCode === 0) return
      const failure = gitFailure(client.remote, stderr)
      // Asking a silent server again would only double the wait.
      if (failure.code === 'git-unreachable' || failure.code === 'git-access-denied') throw failure
    }
    client.outputOf(await client.contact(FETCH, name ? [refspec] : EVERYTHING))
  })

  client.countFetched()

  // A branch may have moved since it was listed, so the answer is what arrived.
  const found = await client.attempt(['rev-parse', '--verify', `${name ? WANTED : id}^{commit}`])
  if (found.exitCode === 0) return found.stdout.trim()
  const isAmbiguous = found.stderr.includes('is ambiguous')
  throw sourceError({
    code: isAmbiguous ? 'git-ref-ambiguous' : 'git-ref-not-found',
    message: `${client.remote.label} has ${isAmbiguous ? 'more than one' : 'no'} commit "${name ?? id}".`,
    fix: isAmbiguous ? 'Give more digits of the commit.' : 'Check the commit, and that it has been pushed.',
  })
}

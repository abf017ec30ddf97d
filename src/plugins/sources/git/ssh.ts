import type {Services} from '../../../pipeline/contract.js'
import {sourceError} from '../../../system/errors.js'
import {statOf} from '../../../system/paths.js'

/** Adds our options to the user's own SSH command. `configured` is their `core.sshCommand`. */
export function sshEnvironment({options, limits}: Services, configured: string): Record<string, string> {
  const {identity, interactive} = options
  if (identity && !statOf(identity)?.isFile()) {
    throw sourceError({
      code: 'identity-not-found',
      message: `There is no SSH key at ${identity}.`,
      fix: 'Give --identity the path of a private key file.',
    })
  }
  const {GIT_SSH_COMMAND, GIT_SSH} = process.env
  const own = GIT_SSH_COMMAND || configured
  const isPutty = /plink/i.test(own || GIT_SSH || '')
  // Git hands this line to a shell, so paths reach it as variables and never as part of its text.
  const words = [own || (GIT_SSH ? '"$GIT_SSH"' : 'ssh')]
  if (identity) words.push('-i "$X402_SSH_IDENTITY"', isPutty ? '' : '-o IdentitiesOnly=yes')
  if (!interactive) words.push(isPutty ? '-batch' : '-o BatchMode=yes')
  // A command of the user's own may not be OpenSSH, so it gets options only where it has to have some anyway.
  if (!isPutty && (words.length > 1 || words[0] === 'ssh')) {
    const seconds = Math.ceil(limits.network_seconds)
    words.push(`-o ConnectTimeout=${seconds} -o ServerAliveInterval=${Math.ceil(seconds / 2)} -o ServerAliveCountMax=1`)
  }
  if (words.length === 1) return {}
  return {
    GIT_SSH_COMMAND: words.join(' '),
    X402_SSH_IDENTITY: identity ?? '',
    ...(isPutty && !own && {GIT_SSH_VARIANT: 'plink'}),
  }
}

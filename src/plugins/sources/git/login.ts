import type {RunOptions} from '../../../pipeline/contract.js'
import {sourceError} from '../../../system/errors.js'
import {statOf} from '../../../system/paths.js'

type Environment = Record<string, string>

/** Credential helpers and ssh-agent still answer; nothing that waits for a person does. */
export const NO_PROMPTS: Environment = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  SSH_ASKPASS_REQUIRE: 'never',
  GCM_INTERACTIVE: 'never',
}

/** Adds our options to the user's own SSH command. `configured` is their `core.sshCommand`. */
export function sshEnvironment({identity, interactive}: Readonly<RunOptions>, configured: string): Environment {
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
  if (words.length === 1) return {}
  return {
    GIT_SSH_COMMAND: words.join(' '),
    X402_SSH_IDENTITY: identity ?? '',
    ...(isPutty && !own && {GIT_SSH_VARIANT: 'plink'}),
  }
}

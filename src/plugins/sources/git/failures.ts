import {sourceError, type X402Error} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import type {Remote} from './remote.js'

interface Diagnosis {
  sign: RegExp
  code: string
  what: string
  fix: string
  sshFix?: string
}

const SSH_ACCESS = 'Check the address, and load a key that may read it into ssh-agent or name one with --identity.'

/** The first match wins. */
const DIAGNOSES: readonly Diagnosis[] = [
  {
    sign: /host key verification failed|certificate/i,
    code: 'git-host-untrusted',
    what: 'is on a host that could not be verified',
    fix: "Check the host name. For a private certificate authority, set git's http.sslCAInfo.",
    sshFix: 'Connect once with ssh, and accept the host key if its fingerprint is right.',
  },
  {
    sign: /could not resolve|(failed to|couldn't) connect|connection (refused|reset|closed)|timed out|not responding|unreachable|no route|too slow|empty reply|error: 5\d\d/i,
    code: 'git-unreachable',
    what: 'cannot be reached',
    fix: 'Check the host name, your connection and any proxy, then try again.',
  },
  {
    sign: /authentication failed|could not read (username|password)|(permission|access) denied|error: 40[13]/i,
    code: 'git-access-denied',
    what: 'is private or does not exist',
    fix: 'Check the address. For a private repository, set up a git credential helper or use its SSH address.',
    sshFix: SSH_ACCESS,
  },
  {
    sign: /repository.* not found|could not be found|not (appear to be )?a git repository|is this a git repository/i,
    code: 'git-repository-not-found',
    what: 'is not a git repository, or is hidden from you',
    fix: 'Check the address, and that your account may read it.',
    sshFix: SSH_ACCESS,
  },
]

/** Explains a failed git command from what it printed, which must already be free of credentials. */
export function gitFailure(remote: Remote, stderr: string): X402Error {
  const lines = stderr.split(/[\r\n]+/).filter((line) => line.trim() && !/^(warning|hint):/i.test(line))
  for (const {sign, code, what, fix, sshFix} of DIAGNOSES) {
    // Git quotes the address, whose words are no evidence.
    const cause = lines.find((line) => sign.test(line.replace(/'\S*\/\S*'/, '')))
    if (cause === undefined) continue
    const message = `${remote.label} ${what} (${cause.replace(/^fatal: /, '')}).`
    return sourceError({code, message, fix: (remote.transport === 'ssh' && sshFix) || fix})
  }
  return sourceError({
    code: 'git-failed',
    message: `Git could not get ${remote.label}: ${lines.slice(0, 3).join(' ') || 'it gave no reason.'}`,
    fix: 'Check that `git clone` works for this address. Run again with -vv to see each git command.',
  })
}

export const TOO_LARGE = 'download-too-large'

export function fetchTooLarge(remote: Remote, limits: Limits): X402Error {
  return sourceError({
    code: TOO_LARGE,
    message: `Fetching ${remote.label} passes the limit "download_bytes" (${limits.download_bytes}).`,
    fix: 'If you trust it, raise download_bytes under [limits] in config.toml.',
  })
}

export function outputTooLarge(remote: Remote): X402Error {
  return sourceError({
    code: TOO_LARGE,
    message: `Git prints more about ${remote.label} than x402 can hold.`,
    fix: 'If you trust it, clone it yourself and give the folder.',
  })
}

export function gitMissing(cause: unknown): X402Error {
  return sourceError({
    code: 'git-not-installed',
    message: 'This template is in a git repository, and git is not installed or not on PATH.',
    fix: 'Install git from https://git-scm.com/downloads, or name the template by a folder or an archive URL.',
    cause,
  })
}

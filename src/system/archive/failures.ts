import {sourceError, type X402Error} from '../errors.js'

const FETCH_AGAIN = 'Download it again. If it stays that way, ask its author to pack it afresh.'
const REPACK = 'Ask its author for a plain .zip or .tar.gz, or unpack it yourself and give the folder.'

export function emptyArchive(label: string): X402Error {
  return sourceError({code: 'archive-empty', message: `${label} is empty: it holds no files.`, fix: FETCH_AGAIN})
}

export function cutArchive(label: string): X402Error {
  return sourceError({
    code: 'archive-truncated',
    message: `${label} is cut short: the end of the archive is missing.`,
    fix: FETCH_AGAIN,
  })
}

export function corruptArchive(label: string, why: string, cause?: unknown): X402Error {
  return sourceError({code: 'archive-corrupt', message: `${label} is damaged: ${why}.`, fix: FETCH_AGAIN, cause})
}

export function encryptedArchive(label: string): X402Error {
  return sourceError({
    code: 'archive-encrypted',
    message: `${label} is protected by a password.`,
    fix: 'Unpack it yourself with the password, and give the folder.',
  })
}

export function unsupportedArchive(label: string, feature: string): X402Error {
  return sourceError({
    code: 'archive-unsupported',
    message: `${label} uses ${feature}, which x402 cannot unpack.`,
    fix: REPACK,
  })
}

export function notAnArchive(label: string, what: string): X402Error {
  return sourceError({
    code: 'not-an-archive',
    message: `${label} is ${what}, not a zip or tar archive.`,
    fix: 'Give the address of the file itself, not of a page about it. If it needs a login, download it yourself and give its path.',
  })
}

export function unsafeEntry(label: string, name: string, why: string): X402Error {
  return sourceError({
    code: 'archive-unsafe',
    message: `${label} is refused: its entry ${JSON.stringify(name)} ${why}.`,
    fix: "Ask its author to pack it again, from inside the template's folder.",
  })
}

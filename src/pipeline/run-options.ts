import {randomBytes} from 'node:crypto'
import path from 'node:path'
import {withoutLogin} from '../system/credentials.js'
import {STRAY} from '../system/encoding.js'
import {usageError} from '../system/errors.js'
import {expandHome, isFolder} from '../system/paths.js'
import type {RunOptions} from './contract.js'
import type {RunRequest} from './requests.js'

function readChecksum(typed: string | undefined): string | undefined {
  const hex = /^(?:sha256:)?([\da-f]{64})$/i.exec(typed?.trim() ?? '')?.[1]
  if (typed === undefined || hex) return hex && `sha256:${hex.toLowerCase()}`
  throw usageError({
    code: 'invalid-usage',
    message: `${JSON.stringify(typed)} is not a SHA-256 checksum.`,
    fix: 'Write it as --checksum sha256:HEX, with 64 hex digits.',
  })
}

/** Node puts a stand-in for the bytes of a name that is not UTF-8, so the project would land in a new look-alike folder. */
function readOutputDir(cwd: string, typed = '.'): string {
  const folder = path.resolve(cwd, expandHome(typed))
  const end = folder.indexOf(path.sep, folder.lastIndexOf(STRAY))
  if (!folder.includes(STRAY) || isFolder(end === -1 ? folder : folder.slice(0, end))) return folder
  throw usageError({
    code: 'unknown-encoding',
    message: `The path ${folder} is not UTF-8; it may be in a legacy code page such as Windows-1252.`,
    fix: 'Rename the folder, or work in another.',
  })
}

/** `SOURCE_DATE_EPOCH` is the usual way to ask for output that can be reproduced. */
function readClock(): Date {
  const epoch = process.env.SOURCE_DATE_EPOCH ?? ''
  return new Date((/^\d{1,11}$/.test(epoch) ? Number(epoch) : Math.floor(Date.now() / 1000)) * 1000)
}

export function runOptions(
  purpose: RunOptions['purpose'],
  request: RunRequest,
  onSeedUse: () => void,
  gitIdentity: RunOptions['gitIdentity'],
): RunOptions {
  let {seed} = request
  const cwd = path.resolve(request.cwd ?? '.')
  const {name, format, author, crateType, identity, license, ci, gitignore} = request
  return {
    purpose,
    cwd,
    outputDir: readOutputDir(cwd, request.outputDir),
    init: request.init ?? false,
    name,
    spec: request.template && withoutLogin(request.template),
    ref: request.ref,
    isRecorded: request.recordedSource !== undefined && request.recordedSource === request.template,
    format,
    author,
    crateType,
    license,
    ci,
    gitignore,
    identity: identity === undefined ? undefined : path.resolve(cwd, expandHome(identity)),
    offline: request.offline ?? false,
    language: request.language,
    checksum: readChecksum(request.checksum),
    git: request.git ?? true,
    workspace: request.workspace ?? true,
    fmt: request.fmt ?? false,
    interactive: request.frontend?.ask !== undefined,
    get seed() {
      onSeedUse()
      return (seed ??= randomBytes(32).toString('hex'))
    },
    gitIdentity,
    clock: request.clock ?? readClock(),
  }
}

import path from 'node:path'
import {pathToFileURL} from 'node:url'
import type {ArchiveSource, ResolveInput, Services} from '../../../pipeline/contract.js'
import {usageError} from '../../../system/errors.js'
import {expandHome, isFolder, statOf} from '../../../system/paths.js'
import {isWrittenAsPath, portablePath} from '../folder.js'
import {locate} from './location.js'

const EXTENSION = /\.(zip|tar|tar\.gz|tgz)$/i

function refuseRef(label: string, ref: string | undefined): void {
  if (!ref) return
  throw usageError({
    code: 'ref-unsupported',
    message: `${label} is an archive, which holds one version only, so the ref ${JSON.stringify(ref)} cannot be chosen.`,
    fix: "Leave out the ref and give that version's archive, or give the repository's git URL. To pin an archive, use --checksum.",
  })
}

function onDisk(file: string, ref: string | undefined): ArchiveSource | undefined {
  if (isFolder(file)) return undefined
  refuseRef(file, ref)
  return {kind: 'archive', url: pathToFileURL(file).href, spec: portablePath(file)}
}

/** Reads the URL or the path of an archive. Passes on a folder that is only named like one. */
export function resolveArchive({spec, ref}: ResolveInput, {options}: Services): ArchiveSource | undefined {
  if (/^(https?:\/\/|file:)/i.test(spec)) {
    const [address = '', fragment] = spec.split('#')
    if (!EXTENSION.test(address.replace(/\?.*/s, '').replace(/^\w+:\/\/[^/]*/, ''))) return undefined
    const {label, file} = locate(address)
    if (file !== undefined) return onDisk(file, ref || fragment)
    refuseRef(label, ref || fragment)
    return {kind: 'archive', url: address, spec: label}
  }
  const file = path.resolve(options.cwd, expandHome(spec))
  return EXTENSION.test(spec) && (isWrittenAsPath(spec) || statOf(file)) ? onDisk(file, ref) : undefined
}

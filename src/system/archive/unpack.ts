import {cancelled, errnoOf, isX402Error, messageOf, sourceError} from '../errors.js'
import {Destination, type UnpackedFile, type UnpackOptions} from './destination.js'
import {kindOf} from './kind.js'

const MOST_WARNINGS = 50

export interface Unpacked {
  /** What `git archive` noted in it. */
  commit?: string
  /** The plain files, relative to the folder. */
  files: UnpackedFile[]
}

async function unpackInto(destination: Destination, file: string, options: UnpackOptions): Promise<Unpacked> {
  const kind = kindOf(file, options.label)
  const comment =
    kind === 'zip'
      ? await (await import('./zip.js')).unpackZip(file, destination, options)
      : await (await import('./tar.js')).unpackTar(file, destination, {...options, isGzipped: kind === 'gzip'})
  const commit = /^([\da-f]{40}|[\da-f]{64})$/.exec(comment)?.[0]
  return {commit, files: destination.finish(commit !== undefined)}
}

/** Unpacks a zip, tar or tar.gz into the empty `folder`, less its top folder. After a failure, discard the folder. */
export async function unpackArchive(file: string, folder: string, given: UnpackOptions): Promise<Unpacked> {
  if (given.signal.aborted) throw cancelled()
  let warnings = 0
  const warn = (message: string): void => {
    if (++warnings <= MOST_WARNINGS) given.warn(message)
  }
  const options = {...given, warn}
  const destination = new Destination(folder, options)
  try {
    const unpacked = await unpackInto(destination, file, options)
    if (warnings > MOST_WARNINGS)
      given.warn(`There are ${warnings - MOST_WARNINGS} more warnings about ${given.label}.`)
    return unpacked
  } catch (error) {
    destination.closeFile()
    if (isX402Error(error) || errnoOf(error) === undefined) throw error
    throw sourceError({
      code: 'archive-not-unpacked',
      message: `${given.label} could not be unpacked: ${messageOf(error)}`,
      fix:
        errnoOf(error) === 'ENAMETOOLONG'
          ? 'Ask its author to shorten that name.'
          : 'Check that the cache folder (X402_CACHE_DIR) has room and can be written.',
      cause: error,
    })
  }
}

import {fileURLToPath} from 'node:url'
import {withoutLogin} from '../../../system/credentials.js'
import {sourceError} from '../../../system/errors.js'

export interface ArchiveLocation {
  /** Without credentials: fit to show, and to key the cache by. */
  label: string
  /** Set if it is on this machine. */
  file?: string
}

export function locate(address: string): ArchiveLocation {
  try {
    const url = new URL(address)
    if (url.protocol === 'file:') return {label: fileURLToPath(url), file: fileURLToPath(url)}
    url.hash = ''
    return {label: withoutLogin(url.href)}
  } catch {
    throw sourceError({
      code: 'invalid-url',
      message: `${address.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '')} is not a valid URL.`,
      fix: 'Write it as https://host/path.zip or file:///path.zip, with any special characters in a password percent-encoded.',
    })
  }
}

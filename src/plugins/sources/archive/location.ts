import {fileURLToPath} from 'node:url'
import {sourceError} from '../../../system/errors.js'

/** Parameters that prove who asks, or for how long, and say nothing of what is asked for. */
const PASS = /token|sig|key|auth|secret|password|credential|jwt|expires|^x-(amz|goog)-/i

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
    const query = new URLSearchParams([...url.searchParams].filter(([name]) => !PASS.test(name))).toString()
    return {label: `${url.protocol}//${url.host}${url.pathname}${query && `?${query}`}`}
  } catch {
    throw sourceError({
      code: 'invalid-url',
      message: `${address.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '')} is not a valid URL.`,
      fix: 'Write it as https://host/path.zip or file:///path.zip, with any special characters in a password percent-encoded.',
    })
  }
}

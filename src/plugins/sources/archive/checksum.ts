import {createHash} from 'node:crypto'
import {sourceError} from '../../../system/errors.js'
import {createFileFeeder} from '../../../system/file-hash.js'

/** Strongest first. */
const ALGORITHMS = ['sha512', 'sha384', 'sha256', 'sha1']

/** What an archive must hash to. */
export interface Checksum {
  written: string
  algorithm: string
  /** Each as `ALGORITHM:HEX`. One of them must match. */
  digests: string[]
}

/** Reads `sha256:HEX` or Subresource Integrity, of whose hashes only those of the strongest algorithm count. */
export function parseChecksum(written: string, label: string): Checksum {
  const all = written.split(/\s+/).map((word) => {
    if (/^sha256:[\da-f]{64}$/i.test(word)) return word.toLowerCase()
    const [, algorithm, base64] = /^(sha\d+)-([\w+/-]+=*)(\?.*)?$/.exec(word) ?? []
    return base64 ? `${algorithm}:${Buffer.from(base64, 'base64').toString('hex')}` : ''
  })
  for (const algorithm of ALGORITHMS) {
    const digests = all.filter((digest) => digest.startsWith(`${algorithm}:`))
    if (digests.length > 0) return {written, algorithm, digests}
  }
  throw sourceError({
    code: 'checksum-invalid',
    message: `The checksum ${JSON.stringify(written)} for ${label} cannot be read.`,
    fix: 'Write it as sha256: and the 64 digits that sha256sum prints.',
  })
}

/** The hashes of one file, each worked out when it is first asked for. */
export class FileDigests {
  private readonly known = new Map<string, string>()

  constructor(
    private readonly file: string,
    sha256?: string,
  ) {
    if (sha256) this.known.set('sha256', sha256)
  }

  /** `ALGORITHM:HEX`. */
  of(algorithm: string): string {
    let digest = this.known.get(algorithm)
    if (digest === undefined) {
      const hash = createHash(algorithm)
      createFileFeeder()(hash, this.file)
      this.known.set(algorithm, (digest = `${algorithm}:${hash.digest('hex')}`))
    }
    return digest
  }

  all(): string[] {
    return ALGORITHMS.map((algorithm) => this.of(algorithm))
  }

  verify({written, algorithm, digests}: Checksum, label: string): void {
    const actual = this.of(algorithm)
    if (digests.includes(actual)) return
    const base64 = Buffer.from(actual.slice(algorithm.length + 1), 'hex').toString('base64')
    throw sourceError({
      code: 'checksum-mismatch',
      message: `${label} has the checksum ${written.includes(':') ? actual : `${algorithm}-${base64}`}, not ${written}.`,
      fix: 'Do not use it unless you know why it changed.',
    })
  }
}

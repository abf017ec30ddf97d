import fs from 'node:fs'

export interface WriteOptions {
  overwrite: boolean
  signal: AbortSignal
  /** Where undoing puts what may be the user's work, instead of deleting it. */
  rescueDir: string
  warn(message: string): void
}

/** A project that is in place but can still be taken back. */
export interface Transaction {
  isNewFolder: boolean
  commit(): void
  rollback(): void
}

export function removeTree(path: string): void {
  fs.rmSync(path, {recursive: true, force: true, maxRetries: 3})
}

/** Unlike `existsSync`, true for a link that leads nowhere. */
export function isPresent(path: string): boolean {
  return fs.lstatSync(path, {throwIfNoEntry: false}) !== undefined
}

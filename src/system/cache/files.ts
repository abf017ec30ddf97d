import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {isTable} from '../documents/document.js'
import {ownerTag} from '../owner.js'
import {removeQuietly, sweepLeftovers} from '../scratch.js'

/** With an owner's tag after it, the name of whatever is still being written. */
export const PART_PREFIX = 'part-'

/** A file name for a key that may hold any character. */
export function keyName(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32)
}

/** Undefined for a file that is missing or damaged. */
export function readCacheFile(file: string): Record<string, unknown> | undefined {
  try {
    const data: unknown = JSON.parse(fs.readFileSync(file, 'utf8'))
    return isTable(data) ? data : undefined
  } catch {
    return undefined
  }
}

/** Whole or not at all, so that another run never reads half. A cache that cannot be written is only slower. */
export function writeCacheFile(file: string, data: unknown): void {
  const prefix = `${path.basename(file)}.${PART_PREFIX}`
  const part = path.join(path.dirname(file), prefix + ownerTag())
  sweepLeftovers(path.dirname(file), prefix)
  try {
    fs.mkdirSync(path.dirname(file), {recursive: true, mode: 0o700})
    fs.writeFileSync(part, JSON.stringify(data), {mode: 0o600})
    fs.renameSync(part, file)
  } catch {
    removeQuietly(part)
  }
}

export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort()
  } catch {
    return []
  }
}

import type {Limits} from '../../system/limits.js'
import {renderableText} from '../../template/file-text.js'
import type {Plan} from '../../template/plan.js'

/** A look at the project that a plan would give. */
export interface PlannedProject {
  paths: string[]
  has(path: string): boolean
  /** Undefined for what is missing, a link or not text. */
  read(path: string): string | undefined
}

export function viewOf({files}: Plan, limits: Limits): PlannedProject {
  const byPath = new Map(files.map((file) => [file.path, file]))
  return {
    paths: [...byPath.keys()],
    has: (path) => byPath.has(path),
    read(path) {
      const file = byPath.get(path)
      return file && renderableText({...file, origin: path}, limits)
    },
  }
}

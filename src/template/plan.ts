/** One entry of a project. It has exactly one of `contents`, `source`, `link` and `directory`. */
export interface PlannedFile {
  /** Relative to the project, with forward slashes. */
  path: string
  contents?: string | Uint8Array
  /** The absolute path of a file to copy, at any size. */
  source?: string
  /** The target of a symbolic link, relative to the link. */
  link?: string
  /** A folder, needed only for one that stays empty. */
  directory?: boolean
  /** Permission bits such as 0o755. */
  mode?: number
  /** Its own path in the template, for messages. */
  origin?: string
}

/** A whole project, worked out without touching the target. */
export interface Plan {
  files: PlannedFile[]
}

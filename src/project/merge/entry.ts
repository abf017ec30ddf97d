import fs from 'node:fs'
import path from 'node:path'
import type {Limits} from '../../system/limits.js'
import {textOf} from '../../system/text.js'
import type {PlannedFile} from '../../template/plan.js'
import {stampOf} from '../stamp.js'

/** The file with its text read in, if it is text and small enough to merge. */
export function withText(file: PlannedFile, limits: Limits): PlannedFile {
  const {contents, source, path: name, mode} = file
  if (typeof contents === 'string') return file
  const isSmall = source !== undefined && fs.statSync(source).size <= limits.rendered_file_bytes
  const bytes = contents ? Buffer.from(contents) : isSmall ? fs.readFileSync(source) : undefined
  const text = bytes && textOf(bytes)
  return text === undefined ? file : {path: name, mode, contents: text}
}

export function textIn(file: PlannedFile | undefined): string | undefined {
  return typeof file?.contents === 'string' ? file.contents : undefined
}

/** A project's files as they are on disk. It never looks through a link, which could lead anywhere. */
export class ProjectView {
  private readonly stats = new Map<string, fs.Stats | undefined>()
  private readonly listings = new Map<string, string[]>()

  constructor(readonly root: string) {}

  /** The file, link or folder at `relative`. */
  entry(relative: string): PlannedFile | undefined {
    const stats = this.statOf(relative)
    const absolute = path.join(this.root, relative)
    if (stats?.isFile()) return {path: relative, source: absolute, mode: stats.mode & 0o777}
    if (stats?.isSymbolicLink()) return {path: relative, link: fs.readlinkSync(absolute).replaceAll(path.sep, '/')}
    return stats && {path: relative, directory: true}
  }

  /** The path above `relative` that is a file or a link, and so stands where a folder would have to be. */
  obstacleAbove(relative: string): string | undefined {
    return parentsOf(relative).find((parent) => this.statOf(parent)?.isDirectory() === false)
  }

  childrenOf(folder: string): string[] {
    const isFolder = this.statOf(folder)?.isDirectory()
    const children = isFolder ? fs.readdirSync(path.join(this.root, folder)).map((name) => `${folder}/${name}`) : []
    this.listings.set(folder, children)
    return children
  }

  /** Whether anything that was looked at has since been written, added or removed. */
  isOutdated(): boolean {
    const now = new ProjectView(this.root)
    return (
      [...this.stats].some(([relative, stats]) => stampOf(stats) !== stampOf(now.statOf(relative))) ||
      [...this.listings].some(([folder, children]) => children.join('\0') !== now.childrenOf(folder).join('\0'))
    )
  }

  private statOf(relative: string): fs.Stats | undefined {
    if (!this.stats.has(relative)) {
      const parent = path.posix.dirname(relative)
      const isReachable = parent === '.' || this.statOf(parent)?.isDirectory()
      this.stats.set(
        relative,
        isReachable ? fs.lstatSync(path.join(this.root, relative), {throwIfNoEntry: false}) : undefined,
      )
    }
    return this.stats.get(relative)
  }
}

/** Innermost first. */
export function parentsOf(relative: string): string[] {
  const names = relative.split('/')
  return names.slice(1).map((_, up) => names.slice(0, -1 - up).join('/'))
}

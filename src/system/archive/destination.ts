import fs from 'node:fs'
import path from 'node:path'
import {isAppleDouble, isClutterName} from '../clutter.js'
import {errnoOf} from '../errors.js'
import {limitError, type Limits} from '../limits.js'
import {isGitFolderName} from '../paths.js'
import {emptyArchive, unsafeEntry} from './failures.js'
import {innerTarget} from './links.js'
import {findTopFolder, hoist} from './top-folder.js'

/** macOS writes accents as separate marks, which no name in a manifest would match. */
const cleanPath = (name: string): string => path.posix.normalize(name).normalize('NFC')

export interface UnpackOptions {
  limits: Readonly<Limits>
  signal: AbortSignal
  warn: (message: string) => void
  /** What messages call the archive. It holds no credential. */
  label: string
}

export interface UnpackedFile {
  path: string
  size: number
}

/**
 * Takes an archive's entries one by one, whatever its kind, and keeps them inside `root` and within the limits.
 * Links are made last, so until then there is none to write through.
 */
export class Destination {
  private readonly folders = new Set(['.'])
  private readonly sizes = new Map<string, number>()
  private readonly links = new Map<string, string>()
  /** How the archive itself spells each path. */
  private readonly spellings = new Map<string, string>()
  private current?: {relative: string; descriptor: number}
  private entries = 0
  private bytes = 0

  constructor(
    private readonly root: string,
    private readonly options: UnpackOptions,
  ) {}

  addFolder(name: string): void {
    const relative = this.admit(name)
    if (relative !== undefined) this.makeFolder(relative)
  }

  /** Starts a file of `size` bytes, which the caller must hold it to. If it is left out, `write` does nothing. */
  openFile(name: string, size: number, mode = 0o666): void {
    this.spend(size)
    const relative = this.place(name)
    if (relative === undefined) return
    this.current = {relative, descriptor: fs.openSync(this.absolute(relative), 'wx', (mode & 0o777) | 0o600)}
    this.sizes.set(relative, size)
  }

  write(chunk: Buffer): void {
    if (this.current) fs.writeFileSync(this.current.descriptor, chunk)
  }

  closeFile(): void {
    if (!this.current) return
    const {relative, descriptor} = this.current
    this.current = undefined
    fs.closeSync(descriptor)
    if (isAppleDouble(this.absolute(relative))) this.removeFile(relative)
  }

  addLink(name: string, target: string): void {
    this.spend(target.length)
    const relative = this.place(name)
    if (relative !== undefined) this.links.set(relative, target.normalize('NFC'))
  }

  /** As a copy, and only of what the archive itself has brought. */
  addHardLink(name: string, target: string): void {
    const original = cleanPath(target)
    const [size, link] = [this.sizes.get(original), this.links.get(original)]
    if (link !== undefined) return this.addLink(name, link)
    if (size === undefined) return this.leaveOut(name, `it is a hard link to ${target}, which is not in the archive`)
    if (original === cleanPath(name)) return void this.admit(name)
    this.spend(size)
    const relative = this.place(name)
    if (relative === undefined) return
    fs.copyFileSync(this.absolute(original), this.absolute(relative), fs.constants.COPYFILE_EXCL)
    this.sizes.set(relative, size)
  }

  leaveOut(name: string, why: string): void {
    if (this.admit(name) !== undefined) this.options.warn(`Left out ${name}: ${why}.`)
  }

  /** Strips the top folder, makes the links and lists the files. The archive of a commit keeps all that a clone has. */
  finish(isCommit: boolean): UnpackedFile[] {
    for (const relative of isCommit ? [] : this.sizes.keys())
      if (isClutterName(path.posix.basename(relative))) this.removeFile(relative)
    if (this.sizes.size + this.links.size === 0) throw emptyArchive(this.options.label)
    const topLinks = [...this.links.keys()].filter((relative) => !relative.includes('/'))
    const top = findTopFolder(this.root, topLinks)
    const stripped = (relative: string): string => (top === undefined ? relative : relative.replace(/^[^/]*\//, ''))
    for (const folder of this.folders) if (folder !== '.' && folder !== top) this.checkDepth(stripped(folder), 0)
    if (top !== undefined) hoist(this.root, top)
    for (const [relative, target] of this.links) this.makeLink(stripped(relative), target)
    return [...this.sizes].map(([relative, size]) => ({path: stripped(relative), size}))
  }

  private makeLink(relative: string, written: string): void {
    const target = innerTarget(relative, written)
    const leaveOut = (why: string): void => this.options.warn(`Left out the link ${relative}: ${why}.`)
    if (target === undefined) return leaveOut(`its target, ${written}, is not inside the template`)
    try {
      fs.symlinkSync(target, this.absolute(relative))
    } catch (error) {
      if (errnoOf(error) === 'EEXIST') throw this.clash(relative)
      if (errnoOf(error) !== 'EPERM') throw error
      leaveOut('this system does not let you make links')
    }
  }

  /** Counts an entry and gives its clean path; undefined for what is no part of any template. */
  private admit(name: string): string | undefined {
    const {limits, label} = this.options
    if (++this.entries > limits.entries) throw limitError(limits, 'entries', `The number of entries in ${label}`)
    const parts = name.split(/[/\\]/)
    if (/^([/\\]|[a-z]:)/i.test(name) || parts.some((part) => /^\.\. *$/.test(part)))
      throw unsafeEntry(label, name, 'leads outside its folder')
    if (name.includes('\0') || (process.platform === 'win32' && name.includes(':')))
      throw unsafeEntry(label, name, 'has a name that a file cannot have')
    const relative = cleanPath(name).replace(/\/$/, '')
    return parts.includes('__MACOSX') || parts.some(isGitFolderName) ? undefined : relative
  }

  /** Makes room for a file or a link. As with tar and unzip, the later of two in one place wins. */
  private place(name: string): string | undefined {
    const relative = this.admit(name)
    if (relative === undefined) return undefined
    this.makeFolder(path.posix.dirname(relative))
    const found = fs.lstatSync(this.absolute(relative), {throwIfNoEntry: false})
    if (found?.isDirectory()) throw this.clash(relative)
    if (found) this.removeFile(relative)
    const earlier = this.spellings.get(relative)
    const spelling = path.posix.normalize(name)
    this.spellings.set(relative, spelling)
    const how = earlier === spelling ? 'more than once' : 'in spellings that differ only by case or Unicode form'
    if (this.links.delete(relative) || found)
      this.options.warn(`${this.options.label} holds ${relative} ${how}; the last one is used.`)
    return relative
  }

  private makeFolder(relative: string): void {
    if (this.folders.has(relative)) return
    // The top folder may yet be stripped.
    this.checkDepth(relative, 1)
    this.makeFolder(path.posix.dirname(relative))
    const {limits, label} = this.options
    // A few entries with long paths can imply a great many folders.
    if (this.folders.size > limits.entries) throw limitError(limits, 'entries', `The number of folders in ${label}`)
    if (this.sizes.has(relative) || this.links.has(relative)) throw this.clash(relative)
    fs.mkdirSync(this.absolute(relative), {recursive: true})
    this.folders.add(relative)
  }

  private checkDepth(folder: string, allowance: number): void {
    const {limits, label} = this.options
    if (folder.split('/').length > limits.depth + allowance)
      throw limitError(limits, 'depth', `The nesting of folders in ${label}`)
  }

  private spend(bytes: number): void {
    const {limits, label} = this.options
    this.bytes += bytes
    if (this.bytes > limits.unpacked_bytes) throw limitError(limits, 'unpacked_bytes', `The unpacked size of ${label}`)
  }

  private removeFile(relative: string): void {
    fs.unlinkSync(this.absolute(relative))
    this.sizes.delete(relative)
  }

  private clash(relative: string): Error {
    return unsafeEntry(this.options.label, relative, 'is both a folder and a file or link')
  }

  private absolute(relative: string): string {
    return path.join(this.root, relative)
  }
}

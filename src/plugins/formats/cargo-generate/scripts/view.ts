import fs from 'node:fs'
import path from 'node:path'
import type {Services} from '../../../../pipeline/contract.js'
import {templateError} from '../../../../system/errors.js'
import {resolveInside, toPosix} from '../../../../system/paths.js'
import {guardPlan} from '../../../../template/guard.js'
import type {TemplateFile} from '../../../../template/model.js'
import type {Plan, PlannedFile} from '../../../../template/plan.js'
import {readingTemplate, walkTemplate} from '../../../../template/walk.js'
import {resolveTwins} from '../files.js'
import {isCacheFolder} from '../layout.js'

function lay(root: string, files: readonly PlannedFile[]): void {
  // Links come last, so that nothing is written through one.
  const ordered = [...files.filter((it) => it.link === undefined), ...files.filter((it) => it.link !== undefined)]
  for (const {path: relative, contents, source, link, directory, mode = 0o644} of ordered) {
    const target = path.join(root, relative)
    readingTemplate(relative, () => {
      fs.mkdirSync(directory ? target : path.dirname(target), {recursive: true})
      if (directory) return
      if (link !== undefined) return fs.symlinkSync(link, target)
      if (source === undefined) fs.writeFileSync(target, contents ?? '')
      else fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE)
      fs.chmodSync(target, mode | 0o600)
    })
  }
}

/** The files as scripts see them: a scratch copy, first of the template and then of the rendered project. */
export class View {
  readonly root: string
  /** The template's own names for the files that have lost their `.liquid` ending. */
  private readonly origins: Map<string, string>
  /** Whether files have been listed for rendering that are yet to be read. */
  private isBeingRead = false

  constructor(
    template: string,
    private readonly services: Services,
  ) {
    this.root = fs.realpathSync.native(services.temporaryFolder())
    const files = resolveTwins(template, this.entries(template))
    this.origins = new Map(files.map((file) => [file.path, file.origin]))
    lay(this.root, files)
  }

  originOf(relative: string): string {
    return this.origins.get(relative) ?? relative
  }

  entries(root = this.root): TemplateFile[] {
    return walkTemplate(root, this.services.limits, (it, isFolder) => isFolder && isCacheFolder(path.join(root, it)))
  }

  /** Throws if the path, with all links followed, is outside. Where nothing is yet, the closest folder decides. */
  confine(absolute: string): string {
    if (!resolveInside(this.root, path.relative(this.root, absolute))) this.confine(path.dirname(absolute))
    return absolute
  }

  /** The absolute path of what a script names. That may be a link to anywhere, but the way to it stays inside. */
  locate(named: string): string {
    const absolute = path.resolve(this.root, named)
    if (absolute === this.root) return absolute
    this.confine(path.dirname(absolute))
    return fs.lstatSync(absolute, {throwIfNoEntry: false})?.isSymbolicLink() ? absolute : this.confine(absolute)
  }

  relative(named: string): string {
    return toPosix(path.relative(this.root, path.resolve(this.root, named)))
  }

  /** A link that took the place of a listed file, or of its folder, would be read through. */
  move(from: string, to: string): void {
    const holdsLink = (stats: fs.Stats): boolean =>
      stats.isDirectory() ? walkTemplate(from, this.services.limits).some(({link}) => link) : stats.isSymbolicLink()
    if (this.isBeingRead && holdsLink(fs.lstatSync(from))) {
      throw templateError({
        code: 'path-outside-template',
        message: `A filter cannot move ${this.relative(from)}, which is or holds a link.`,
        fix: 'Move it in a pre or a post hook.',
      })
    }
    fs.renameSync(from, to)
  }

  /** Puts the plan in place of all that is there. The folder keeps its path, which a script may have noted. */
  show(plan: Plan): void {
    const {limits, log} = this.services
    const [next, old] = [this.services.temporaryFolder(), this.services.temporaryFolder()]
    lay(next, guardPlan(plan, limits, log.warn).files)
    fs.renameSync(this.root, path.join(old, 'view'))
    fs.renameSync(next, this.root)
    this.isBeingRead = false
  }

  /** Notes how things stand. The function returned carries all that has changed since then into a plan. */
  watch(): (plan: Plan) => Plan {
    const stampOf = (file: TemplateFile): string => {
      const {size, ctimeNs} = fs.lstatSync(path.join(this.root, file.path), {bigint: true})
      return `${size} ${ctimeNs}`
    }
    this.isBeingRead = true
    const before = new Map(this.entries().map((file) => [file.path, stampOf(file)]))
    return (plan) => {
      const now = this.entries()
      const changed = now.filter((file) => before.get(file.path) !== stampOf(file))
      const present = new Set(now.map((file) => file.path))
      const stale = new Set([...changed.map((it) => it.path), ...[...before.keys()].filter((it) => !present.has(it))])
      return {files: [...plan.files.filter((file) => !stale.has(file.path)), ...changed]}
    }
  }
}

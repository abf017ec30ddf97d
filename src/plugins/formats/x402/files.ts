import type {KeyPath} from '../../../system/documents/document.js'
import type {Limits} from '../../../system/limits.js'
import {CHEAP_GLOBS, withinTimeLimit} from '../../../system/pattern.js'
import type {TemplateFile, Variables} from '../../../template/model.js'
import {walkTemplate} from '../../../template/walk.js'
import type {Snippet} from './expressions.js'
import {compileGlob, type Glob, type GlobOptions, LIQUID_ENDING, patternsOf, readGlob} from './globs.js'
import type {Reader} from './parameters.js'
import {conditionalFilesSchema} from './schema.js'
import type {searchTemplate} from './search.js'

/** `.git` is not among them because nothing can bring it in. */
export const DEFAULT_EXCLUDES = ['target', '*.log'].map((glob) => compileGlob(glob, [], {endingsAnywhere: true}))

interface ConditionalRule {
  when?: Snippet<boolean>
  globs: Glob[]
}

export function covers(globs: Glob[], {origin, directory}: TemplateFile): boolean {
  return globs.some((glob) => glob.matches(origin) || (directory && glob.swallows(origin)))
}

function outputPath({path, directory}: TemplateFile): string {
  const hasEnding = !directory && path.endsWith(LIQUID_ENDING) && !`/${path}`.endsWith(`/${LIQUID_ENDING}`)
  return hasEnding ? path.slice(0, -LIQUID_ENDING.length) : path
}

/** Drops `README.md` where `README.md.liquid` takes its place. */
export function withoutPlainTwins(files: TemplateFile[]): TemplateFile[] {
  const taken = new Set(files.filter(({path, origin}) => path !== origin).map(({path}) => path))
  return files.filter(({path, origin}) => path !== origin || !taken.has(path))
}

/** The `[files]` section: which of the template's files make a project. */
export class FileRules {
  readonly include: Glob[] = []
  /** Only the author's own; the defaults are not among them. */
  readonly exclude: Glob[]
  readonly copyOnly: Glob[]
  readonly conditional: ConditionalRule[]
  private readonly leftOut: Glob[]
  private readonly manifestFile: string

  constructor(
    {manifest, expressions}: Reader,
    private readonly root: string,
    private readonly limits: Limits,
    /** Needed only for `include`, and slow to load. */
    private readonly search?: typeof searchTemplate,
  ) {
    const read = (list: KeyPath, options: GlobOptions): Glob[] =>
      manifest.items(list).flatMap((at) => readGlob(manifest, at, manifest.text(at) ?? '', options))
    this.exclude = read(['files', 'exclude'], {endingsAnywhere: true})
    for (const at of manifest.items(['files', 'include'])) {
      const source = manifest.text(at) ?? ''
      if (source.startsWith('!')) this.exclude.push(...readGlob(manifest, at, source.slice(1), {endingsAnywhere: true}))
      else this.include.push(...readGlob(manifest, at, source, {twins: true}))
    }
    this.copyOnly = read(['files', 'copy_only'], {endingsAnywhere: true, twins: true})
    this.conditional = manifest.items(['files', 'conditional']).map((at) => {
      manifest.check(at, conditionalFilesSchema())
      return {when: expressions.condition(at), globs: read([...at, 'include'], {twins: true})}
    })
    const defaults = manifest.get(['files', 'exclude']) === undefined ? DEFAULT_EXCLUDES : []
    this.leftOut = [...this.exclude, ...defaults]
    this.manifestFile = manifest.file
  }

  /** Every glob that picks files, as against leaving them out. */
  get selecting(): Glob[] {
    return [...this.include, ...this.copyOnly, ...this.conditional.flatMap(({globs}) => globs)]
  }

  /** Runs work that matches globs, under the time limit if one of them could stall it. */
  matching<Result>(work: () => Result): Result {
    const globs = [...this.selecting, ...this.exclude]
    const costly = globs.find(({isCostly}) => isCostly) ?? globs[CHEAP_GLOBS]
    if (!costly) return work()
    return withinTimeLimit(work, this.limits, `Matching the glob "${costly.source}"`, {file: this.manifestFile})
  }

  /** The files that some answers could put in a project. */
  candidates(): TemplateFile[] {
    const wanted = [...this.include, ...this.conditional.flatMap(({globs}) => globs)]
    const {root, leftOut, limits, search} = this
    const isLeftOut = (path: string, isFolder: boolean): boolean =>
      leftOut.some((glob) => glob.matches(path) || (isFolder && glob.swallows(path)))
    const find = (): TemplateFile[] =>
      search && this.include.length > 0
        ? search(root, patternsOf(wanted), leftOut, limits)
        : walkTemplate(root, limits, isLeftOut, {dropsClutter: true})
    return this.matching(() =>
      find()
        .filter(({origin}) => origin !== this.manifestFile)
        .map((file) => Object.assign(file, {path: outputPath(file), verbatim: covers(this.copyOnly, file)})),
    )
  }

  async select(variables: Variables): Promise<TemplateFile[]> {
    const unwanted: Glob[] = []
    for (const {when, globs} of this.conditional) if (!(await when?.evaluate(variables))) unwanted.push(...globs)
    const candidates = this.candidates()
    return withoutPlainTwins(this.matching(() => candidates.filter((file) => !covers(unwanted, file))))
  }
}

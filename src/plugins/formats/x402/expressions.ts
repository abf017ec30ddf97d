import type {Inspection} from '../../../engines/inspectable.js'
import {hasTags} from '../../../engines/source.js'
import type {X402Liquid} from '../../../engines/liquid/x402.js'
import type {KeyPath} from '../../../system/documents/document.js'
import {isX402Error} from '../../../system/errors.js'
import type {Awaitable, Variables} from '../../../template/model.js'
import type {Manifest} from './manifest.js'

export interface ManifestUse {
  name: string
  optional: boolean
  at: KeyPath
}

/** A text or a condition out of the manifest. */
export interface Snippet<Result> {
  source: string
  uses: ManifestUse[]
  evaluate: (variables: Variables) => Promise<Result>
}

/** Reads the Liquid in the manifest's values, so that every fault in it points at the manifest's own line. */
export class Expressions {
  /** The variables read by all snippets so far. */
  readonly uses: ManifestUse[] = []

  constructor(
    private readonly manifest: Manifest,
    private readonly engine: X402Liquid,
  ) {}

  text(at: KeyPath, source = this.manifest.text(at) ?? ''): Snippet<string> {
    if (!hasTags(source)) return {source, uses: [], evaluate: () => Promise.resolve(source)}
    const {file} = this.manifest
    return this.snippet(at, source, this.engine.inspect(source, file), (all) => this.engine.render(source, all, file))
  }

  /** The `when` of the table at `table`, if it has one. */
  condition(table: KeyPath): Snippet<boolean> | undefined {
    const at = [...table, 'when']
    const source = this.manifest.text(at)
    if (!source) return undefined
    const {file} = this.manifest
    const inspection = this.engine.inspectCondition(source, file)
    return this.snippet(at, source, inspection, (all) => this.engine.evaluate(source, all, file))
  }

  private snippet<Result>(
    at: KeyPath,
    source: string,
    inspection: Inspection,
    run: (variables: Variables) => Awaitable<Result>,
  ): Snippet<Result> {
    const {manifest} = this
    for (const problem of inspection.problems) {
      manifest.problems.push(problem.file === manifest.file ? {...problem, ...manifest.locate(at)} : problem)
    }
    const uses = inspection.uses.map(({name, optional}) => ({name, optional, at}))
    for (const use of uses) this.uses.push(use)
    const evaluate = async (variables: Variables): Promise<Result> => {
      try {
        return await run(variables)
      } catch (error) {
        if (!isX402Error(error) || error.file !== manifest.file) throw error
        throw Object.assign(error, manifest.locate(at), {sourceLine: undefined})
      }
    }
    return {source, uses, evaluate}
  }
}

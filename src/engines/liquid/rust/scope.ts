import type {Variables} from '../../../template/model.js'
import type {Operand, Variable} from './syntax.js'
import {fail} from '../../render-failure.js'
import {type Datum, fromValue, isScalar, memberOf, print, type Table} from './values.js'

/** Thrown to render the file again from its start, because a missing variable has just become "". */
export class StartOver extends Error {}

/**
 * The variables of one pass over a file.
 *
 * cargo-generate meets a missing variable by setting it to "" for good and starting the file again. Since "" is
 * true, that changes every bare `{% if name %}`, in this file and in later ones. Only such a test, or a script,
 * can make the second pass differ from the first, so without one this carries on in place.
 */
export class Scope {
  readonly assigned: Table = new Map()
  readonly counters = new Map<string, bigint>()
  readonly frames: Table[] = []
  hasRunScript = false
  private readonly converted: Table = new Map()
  private readonly foundMissing = new Set<string>()

  constructor(
    private readonly variables: Variables,
    private readonly blanked: Set<string>,
  ) {}

  value(operand: Operand): Datum {
    if (operand.kind === 'literal') return operand.value
    const keys = operand.path.map((key) => this.value(key))
    const root = this.find(operand.name)
    const value = follow(root === undefined ? this.blank(operand.name) : root, keys)
    return value === undefined ? fail(`${[operand.name, ...keys.map(print)].join('.')} does not exist`) : value
  }

  /** For a bare condition, where what is missing is no fault. */
  probe(operand: Operand): Datum | undefined {
    if (operand.kind === 'literal') return operand.value
    const root = this.find(operand.name)
    if (root === undefined) this.foundMissing.add(operand.name)
    return follow(
      root,
      operand.path.map((key) => this.probe(key) ?? null),
    )
  }

  private find(name: Variable['name']): Datum | undefined {
    const frame = this.frames.findLast((candidate) => candidate.has(name)) ?? this.assigned
    if (frame.has(name)) return frame.get(name)
    const given = Object.hasOwn(this.variables, name) ? this.variables[name] : undefined
    if (given === undefined) return this.blanked.has(name) ? '' : this.counters.get(name)
    if (!this.converted.has(name)) this.converted.set(name, fromValue(given))
    return this.converted.get(name)
  }

  private blank(name: string): Datum {
    this.blanked.add(name)
    if (this.hasRunScript || this.foundMissing.has(name)) throw new StartOver()
    return ''
  }
}

function follow(root: Datum | undefined, keys: Datum[]): Datum | undefined {
  let value = root
  for (const key of keys) value = value !== undefined && isScalar(key) ? memberOf(value, key) : undefined
  return value
}

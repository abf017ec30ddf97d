import {whenUnset} from './helpers.js'
import {rootParts} from './interpreter.js'
import type {Node, Term} from './syntax.js'

export interface Reading {
  name: string
  line: number
  /**
   * `always`: rendering cannot do without it. `branch`: the same, but only inside a block that may be skipped.
   * `tested`: being unset is fine. `word`: unset, it stands for its own name. `member`: something inside it is printed.
   */
  need: 'always' | 'branch' | 'tested' | 'word' | 'member'
}

interface Place {
  frames: number
  isConditional: boolean
}

function readTerm(term: Term | undefined, unset: ReturnType<typeof whenUnset>, place: Place): Reading[] {
  if (term?.kind === 'call')
    return term.params.flatMap((it, index) => readTerm(it, whenUnset(term.helper, index), place))
  if (term?.kind !== 'path') return []
  const [name, member] = rootParts(term, place.frames) ?? []
  if (name === undefined) return []
  const whenPrinted = member === undefined ? (place.isConditional ? 'branch' : 'always') : 'member'
  return [{name, line: term.line, need: unset === 'missing' ? whenPrinted : unset === 'fine' ? 'tested' : 'word'}]
}

/** The template's variables that `nodes` read. */
export function survey(nodes: Node[], place: Place = {frames: 0, isConditional: false}): Reading[] {
  return nodes.flatMap((node) => {
    if (node.kind !== 'block') return node.kind === 'output' ? readTerm(node.term, 'missing', place) : []
    const frames = place.frames + (node.helper === 'each' || node.helper === 'with' ? 1 : 0)
    return [
      ...readTerm(node.subject, 'fine', place),
      ...survey(node.body, {frames, isConditional: true}),
      ...survey(node.otherwise, {...place, isConditional: true}),
    ]
  })
}

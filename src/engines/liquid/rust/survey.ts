import type {Chain, Node, Operand, Variable} from './syntax.js'

/** The variables that a parsed file reads without setting them. */
export class Survey {
  readonly reads: {variable: Variable; optional: boolean}[] = []
  private readonly assigned = new Set<string>()
  private readonly bound: string[] = []

  constructor(nodes: Node[]) {
    this.visit(nodes)
  }

  private visit(nodes: Node[]): void {
    for (const node of nodes) {
      if ('chain' in node) this.chain(node.chain)
      if (node.kind === 'cycle') this.read(node.values, false)
      if (node.kind === 'include') this.read([node.file], false)
      if (node.kind === 'case') this.read([node.subject], true)
      for (const branch of 'branches' in node ? node.branches : []) {
        const tested =
          'values' in branch
            ? branch.values
            : branch.condition.flat().flatMap(({left, test}) => (test ? [left, test.right] : [left]))
        this.read(tested, true)
        this.visit(branch.body)
      }
      if ('over' in node) {
        const {over} = node
        this.read([...(over.kind === 'range' ? [over.from, over.to] : [over]), ...Object.values(node.options)], false)
        this.bound.push(node.name, node.kind === 'for' ? 'forloop' : 'tablerow')
        this.visit(node.body)
        this.bound.length -= 2
      } else {
        if ('body' in node) this.visit(node.body)
        if ('name' in node) this.assigned.add(node.name)
      }
      if ('otherwise' in node) this.visit(node.otherwise)
    }
  }

  private chain({input, filters}: Chain): void {
    const lastDefault = filters.findLastIndex(({name}) => name === 'default')
    this.read([input], lastDefault >= 0)
    for (const [index, call] of filters.entries()) {
      this.read(call.args, index < lastDefault)
    }
  }

  private read(operands: Operand[], optional: boolean): void {
    for (const variable of operands) {
      if (variable.kind === 'literal') continue
      if (!this.assigned.has(variable.name) && !this.bound.includes(variable.name))
        this.reads.push({variable, optional})
      this.read(variable.path, optional)
    }
  }
}

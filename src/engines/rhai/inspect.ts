import type {Node, Script} from './syntax.js'

export interface ModuleCall {
  /** With its module: `system::command`. */
  name: string
  line: number
  /** One for each argument: its text if it is a literal string, else undefined. */
  args: (string | undefined)[]
  /** One for each argument: if it is an array literal, its items in the manner of `args`. */
  lists: ((string | undefined)[] | undefined)[]
}

export interface Inspection {
  /** Read but never declared: each once, at its first line. */
  variables: {name: string; line: number}[]
  calls: ModuleCall[]
  /** Those whose path is a literal string. */
  imports: {path: string; line: number}[]
}

const literalText = (node: Node): string | undefined =>
  node.kind === 'literal' && typeof node.value === 'string' ? node.value : undefined

/** What a script needs and may do, without running it. */
export function inspectRhai(script: Script): Inspection {
  const found: Inspection = {variables: [], calls: [], imports: []}
  const known = new Set(['this', ...script.functions.map(({name}) => name)])
  const scope: (string | undefined)[] = []

  function within(names: (string | undefined)[], nodes: Node[]): void {
    const outer = scope.length
    scope.push(...names)
    nodes.forEach(visit)
    scope.length = outer
  }

  function visit(node: Node | undefined): void {
    if (!node) return
    const {line} = node
    if (node.kind === 'variable' && !node.module && !known.has(node.name) && !scope.includes(node.name)) {
      known.add(node.name)
      found.variables.push({name: node.name, line})
    }
    if (node.kind === 'call' && node.module) {
      const lists = node.args.map((arg) => (arg.kind === 'array' ? arg.items.map(literalText) : undefined))
      found.calls.push({name: `${node.module}::${node.name}`, line, args: node.args.map(literalText), lists})
    }
    const path = node.kind === 'import' ? literalText(node.path) : undefined
    if (path !== undefined) found.imports.push({path, line})
    childrenOf(node).forEach(visit)
    if (node.kind === 'let') scope.push(node.name)
    if (node.kind === 'block') within([], node.items)
    if (node.kind === 'closure') within(node.definition.parameters, [node.definition.body])
    if (node.kind === 'for') within([node.name, node.counter], [node.body])
    if (node.kind === 'try') within([node.name], [node.handler])
  }

  within([], script.body)
  for (const {parameters, body} of script.functions) within(parameters, [body])
  found.calls.sort((one, other) => one.line - other.line)
  return found
}

/** The children that share their parent's scope. */
function childrenOf(node: Node): (Node | undefined)[] {
  switch (node.kind) {
    case 'array':
    case 'interpolation':
      return node.items
    case 'map':
      return [...node.entries.values()]
    case 'call':
      return node.args
    case 'unary':
      return [node.operand]
    case 'binary':
      return [node.first, ...node.rest.map(({operand}) => operand)]
    case 'chain':
      return [
        node.root,
        ...node.links.flatMap((link) => ('index' in link ? link.index : 'args' in link ? link.args : [])),
      ]
    case 'assign':
      return [node.target, node.value]
    case 'if':
      return [...node.branches.flatMap(({condition, body}) => [condition, body]), node.otherwise]
    case 'switch':
      return [node.subject, ...node.arms.flatMap(({guard, body}) => [guard, body])]
    case 'loop':
      return [node.condition, node.body]
    case 'for':
      return [node.source]
    case 'try':
      return [node.body]
    case 'import':
      return [node.path]
    default:
      return node.kind !== 'literal' && 'value' in node ? [node.value] : []
  }
}

import Handlebars from 'handlebars'
import type {Budget} from '../budget.js'
import type {CountToken} from '../tokens.js'

/** The generated parser, which the library exports but does not type. */
interface Grammar {
  terminals_: Record<number, string>
  lexer: {setInput(text: string): void; lex(): number | string}
}

const OPENERS = ['OPEN_BLOCK', 'OPEN_INVERSE', 'OPEN_PARTIAL_BLOCK', 'OPEN_SEXPR']
const CLOSERS = ['OPEN_ENDBLOCK', 'CLOSE_SEXPR']

function* tokenKinds(text: string): Generator<string> {
  const {lexer, terminals_: kinds} = (Handlebars as unknown as {Parser: Grammar}).Parser
  try {
    lexer.setInput(text)
    for (let kind; (kind = kinds[Number(lexer.lex())]) && kind !== 'EOF';) yield kind
  } catch {
    // The parser will meet the same fault, and report it with its line.
  }
}

/** The parser copies its stack at every step and cannot be stopped, so its lexer goes through the text first. */
export function checkBounds(text: string, budget: Budget, countToken: CountToken): void {
  const outerDepths: number[] = []
  let depth = 0
  for (const kind of tokenKinds(text)) {
    budget.step()
    if (!kind.startsWith('CLOSE')) countToken()
    if (OPENERS.includes(kind)) outerDepths.push(depth++)
    else if (kind === 'OPEN_INVERSE_CHAIN') depth++
    else if (CLOSERS.includes(kind)) depth = outerDepths.pop() ?? 0
    // Blocks and the calls in their tags may each nest to the limit.
    if (depth > budget.limits.depth * 2) throw budget.exceeded('depth')
  }
}

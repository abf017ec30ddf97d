import {withoutControlCodes} from '../system/text.js'
import type {Output, Piece} from './output.js'
import {cut, widthOf} from './width.js'

export interface Column<Row> {
  heading: string
  cell(row: Row): string
  /** How narrow it may be cut. A column without this is never cut. */
  least?: number
  alignsRight?: boolean
}

const GAP = 2

/** Takes from the widest column that can give, then drops columns from the right, until the table fits. */
function fit<Row>(columns: readonly Column<Row>[], natural: number[], room: number): number[] {
  const widths = [...natural]
  const total = (): number => widths.reduce((sum, width) => sum + width + GAP, -GAP)
  const spare = (index: number): number => (widths[index] ?? 0) - (columns[index]?.least ?? Infinity)
  while (total() > room) {
    const [giver = 0] = [...widths.keys()].sort((a, b) => Math.max(spare(b), 0) - Math.max(spare(a), 0))
    if (spare(giver) <= 0) return widths.length > 1 ? fit(columns, natural.slice(0, -1), room) : widths
    widths[giver] = (widths[giver] ?? 0) - 1
  }
  return widths
}

/** Fits the terminal; into a pipe, nothing is cut. */
export function showTable<Row>(out: Output, columns: readonly Column<Row>[], rows: readonly Row[]): void {
  const lines = [
    columns.map(({heading}) => heading),
    ...rows.map((row) => columns.map(({cell}) => withoutControlCodes(cell(row)).replaceAll(/\s+/g, ' ').trim())),
  ]
  const natural = columns.map((_, index) => lines.reduce((most, line) => Math.max(most, widthOf(line[index] ?? '')), 0))
  const widths = fit(columns, natural, out.columns ?? Infinity)
  const painted = lines.map((line, lineIndex): Piece[] => {
    const cells = widths.map((width, index) => {
      const text = cut(line[index] ?? '', width)
      const padding = ' '.repeat(Math.max(0, width - widthOf(text)))
      return columns[index]?.alignsRight ? padding + text : text + padding
    })
    const whole = cells.join(' '.repeat(GAP)).trimEnd()
    const first = cells[0] ?? ''
    return lineIndex === 0 ? [['bold', whole]] : [['cyan', whole.slice(0, first.length)], whole.slice(first.length)]
  })
  out.lines(painted)
}

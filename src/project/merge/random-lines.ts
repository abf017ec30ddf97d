import {linesOf} from './text.js'

/** What two draws of a line have in common at its ends, cut back to whole words since they may agree by chance. */
function fixedEnds(line: string, redrawn: string): [string, string] {
  let start = 0
  while (line[start] === redrawn[start]) start++
  let end = 0
  while (line.at(-1 - end) === redrawn.at(-1 - end) && start + end < line.length) end++
  return [
    line.slice(0, start).replace(/[^\s"'`=:(,>]*$/, ''),
    line.slice(line.length - end).replace(/^[^\s"'`),;<]*/, ''),
  ]
}

/**
 * Puts the project's own random values into a rendering. No seed is ever stored, for it would give the secrets away. So
 * the lines that hold such values are found by rendering twice, and matched to the project's by the text around them.
 */
export function keepRandomValues(rendered: string, redrawn: string, project: string): string {
  const [lines, others] = [linesOf(rendered), linesOf(redrawn)]
  if (rendered === redrawn || lines.length !== others.length) return rendered
  const fixed = new Set(lines.filter((line, index) => line === others[index]))
  const candidates = linesOf(project).filter((line) => !fixed.has(line))
  return lines
    .map((line, index) => {
      const other = others[index] ?? line
      if (line === other) return line
      const [before, after] = fixedEnds(line, other)
      const fits = (it: string): boolean =>
        it.startsWith(before) && it.endsWith(after) && (before.trim() !== '' || it.length === line.length)
      const match = candidates.findIndex(fits)
      return match === -1 ? line : candidates.splice(match, 1)[0]
    })
    .join('')
}

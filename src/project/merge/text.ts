import {diff3Merge, diffComm} from 'node-diff3'

export interface MergedText {
  text: string
  hasConflict: boolean
}

type Region = {ok: string[]} | {ours: string[]; theirs: string[]}

/** Lines with their endings, so that joining them gives the text back. */
export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? []
}

/** Splits off what all versions start and end with: it cannot conflict, and comparing is slow on long files. */
function withoutSharedEnds(versions: string[][]): {head: string[]; tail: string[]; middles: string[][]} {
  const [first = []] = versions
  const shortest = Math.min(...versions.map((lines) => lines.length))
  let start = 0
  while (start < shortest && versions.every((lines) => lines[start] === first[start])) start++
  let end = 0
  while (start + end < shortest && versions.every((lines) => lines.at(-1 - end) === first.at(-1 - end))) end++
  return {
    head: first.slice(0, start),
    tail: first.slice(first.length - end),
    middles: versions.map((lines) => lines.slice(start, lines.length - end)),
  }
}

function assemble(regions: Region[], newline: string): MergedText {
  const closed = (lines: string[]): string => lines.join('').replace(/(?<=[^\n])$/, newline)
  const pieces = regions.map((region) => {
    if ('ok' in region) return region.ok.join('')
    const {head, tail, middles} = withoutSharedEnds([region.ours, region.theirs])
    const [ours = '', theirs = ''] = middles.map(closed)
    const markers = `<<<<<<< your project${newline}${ours}=======${newline}${theirs}>>>>>>> template${newline}`
    return head.join('') + markers + tail.join('')
  })
  return {text: pieces.join(''), hasConflict: regions.some((region) => !('ok' in region))}
}

/** Merges what two sides did to `base`. With no base, every difference is a conflict. */
export function mergeText(ours: string, base: string | undefined, theirs: string): MergedText {
  const {head, tail, middles} = withoutSharedEnds([ours, theirs, base ?? theirs].map(linesOf))
  const [a = [], b = [], original = []] = middles
  const regions: Region[] =
    base === undefined
      ? diffComm(a, b).map((it) =>
          'common' in it ? {ok: it.common as string[]} : {ours: it.buffer1, theirs: it.buffer2},
        )
      : diff3Merge(a, original, b).map(({ok = [], conflict}) =>
          conflict ? {ours: conflict.a, theirs: conflict.b} : {ok},
        )
  return assemble([{ok: head}, ...regions, {ok: tail}], ours.includes('\r\n') ? '\r\n' : '\n')
}

/** `text` with the line endings of `model`, where a checkout or an editor has changed all of those. */
export function withEndingsOf(model: string, text: string): string {
  const isAll = (whole: string, crlf: boolean): boolean =>
    whole.includes('\n') && !(crlf ? /(?<!\r)\n/ : /\r\n/).test(whole)
  if (isAll(model, true) && isAll(text, false)) return text.replaceAll('\n', '\r\n')
  return isAll(model, false) && isAll(text, true) ? text.replaceAll('\r\n', '\n') : text
}

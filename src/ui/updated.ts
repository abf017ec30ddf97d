import type {UpdateResult} from '../pipeline/update/index.js'
import type {Conflict} from '../project/merge/project.js'
import type {TemplateOrigin} from '../project/record.js'
import {plural} from '../system/text.js'
import {Output} from './output.js'

function adviceFor({kind, offer}: Conflict): string {
  const advice = {
    edited: 'you and the template changed the same lines; see the markers',
    'both-added': 'you and the template both added it; see the markers',
    unmergeable: `both sides changed it, and it is not text; the template's is ${offer}`,
    'no-base': `you edited it, and the old version cannot be had; the template's is ${offer}`,
    removed: 'the template dropped it, but you edited it, so it stays',
    blocked: 'not written, because something of yours stands in its way',
  }
  return advice[kind]
}

function versionOf({name, version, commit}: TemplateOrigin): string {
  return [name, version, commit && `(${commit.slice(0, 8)})`].filter(Boolean).join(' ')
}

function showDiff(out: Output, diff: string): void {
  for (const line of diff.trimEnd().split('\n')) {
    const style = /^(---|\+\+\+) /.test(line)
      ? 'bold'
      : ({'+': 'green', '-': 'red', '@': 'cyan'} as const)[line[0] as string]
    out.line(style ? [style, line] : line)
  }
}

export function showChecked({moved, from, template}: UpdateResult): void {
  const out = new Output(process.stdout)
  if (!moved) return out.prose(['green', 'Up to date'], ` with ${versionOf(template)}.`)
  const [before, after] = [versionOf(from), versionOf(template)]
  out.prose(
    ['yellow', 'The template has moved'],
    before === after ? '' : ` from ${before} to ${after}`,
    '. Run "x402 update".',
  )
}

export function showUpdated(result: UpdateResult): void {
  const {changed, removed, conflicts, conflictDetails, commands, backup, diff, dryRun, template} = result
  const out = new Output(process.stdout)
  if (changed.length + conflicts.length === 0) {
    const pin = template.ref && !template.floating ? ` It follows ${template.ref}; --ref picks another.` : ''
    return out.prose(['green', 'Up to date'], ` with ${versionOf(template)}.${pin}`)
  }
  if (diff) showDiff(out, diff)
  for (const path of dryRun ? [] : changed.filter((it) => !conflicts.includes(it)))
    out.line(removed.includes(path) ? ['red', '  removed   '] : ['green', '  written   '], path)
  for (const conflict of conflictDetails)
    out.prose(['yellow', '  conflict  '], conflict.path, ['dim', `: ${adviceFor(conflict)}`])
  for (const command of dryRun ? commands : []) out.line(`It would ask to run: ${command}`)
  const counts = `${plural(changed.length, 'file')}, with ${plural(conflicts.length, 'conflict')}`
  out.prose(
    dryRun
      ? `Dry run: it would change ${counts}. Nothing written.`
      : `Updated to ${versionOf(template)}: changed ${counts}.`,
  )
  if (backup) out.prose(`The files as they were are in ${backup}.`)
}

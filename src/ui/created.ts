import type {CreateResult} from '../pipeline/create.js'
import {plural} from '../system/text.js'
import {Output} from './output.js'

type Folder = Map<string, Folder>

function nest(paths: readonly string[]): Folder {
  const top: Folder = new Map()
  for (const path of paths) {
    let folder = top
    for (const name of path.split('/')) {
      if (!folder.has(name)) folder.set(name, new Map())
      folder = folder.get(name) as Folder
    }
  }
  return top
}

function showTree(out: Output, folder: Folder, indent = ''): void {
  let left = folder.size
  for (const [name, inside] of folder) {
    const isLast = --left === 0
    out.line(['dim', indent + (isLast ? '└── ' : '├── ')], inside.size > 0 ? ['cyan', `${name}/`] : name)
    showTree(out, inside, indent + (isLast ? '    ' : '│   '))
  }
}

function showList(out: Output, heading: string, lines: readonly string[]): void {
  if (lines.length === 0) return
  out.line()
  out.line(['bold', heading])
  for (const line of lines) out.line(`  ${line.replaceAll('\n', '\n  ')}`)
}

export function showCreated({path, name, files, commands, nextSteps, dryRun}: CreateResult): void {
  const out = new Output(process.stdout)
  if (dryRun) {
    out.line(['cyan', path])
    showTree(out, nest(files))
    showList(out, 'It would ask to run:', commands)
    out.line()
    out.line(`Dry run: ${plural(files.length, 'file')} planned, nothing written.`)
  } else {
    out.prose(['green', 'Created '], ['bold', name], ` in ${path} (${plural(files.length, 'file')}).`)
    showList(out, 'Next steps:', nextSteps)
  }
}

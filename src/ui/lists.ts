import type {CacheContents, ClearedCache} from '../pipeline/cache.js'
import type {ListResult} from '../pipeline/list.js'
import {formatBytes} from '../system/text.js'
import {Output} from './output.js'
import {showTable} from './table.js'

export function showTemplates({templates, stale}: ListResult): void {
  const out = new Output(process.stdout)
  if (templates.length === 0) return out.line('No template matches.')
  showTable(
    out,
    [
      // The name shown is the one to type, so it is cut last.
      {heading: 'NAME', cell: ({spec, outdated}) => (outdated ? `* ${spec}` : spec), least: 36},
      {heading: 'DESCRIPTION', cell: ({description}) => description, least: 16},
      {heading: 'AUTHOR', cell: ({author}) => author.replace(/\s*<.*>/, ''), least: 6},
      {heading: 'STARS', cell: ({stars}) => String(stars ?? ''), alignsRight: true},
      {heading: 'LANGUAGE', cell: ({language}) => language, least: 10},
    ],
    templates,
  )
  if (templates.some(({outdated}) => outdated))
    out.line(['yellow', '* has moved on since your cached copy was fetched.'])
  if (stale) out.line(['yellow', 'This list is stale.'])
}

export function showCache({path, templates}: CacheContents): void {
  const out = new Output(process.stdout)
  if (templates.length === 0) return out.line(`No template is cached in ${path}.`)
  showTable(
    out,
    [
      {heading: 'NAME', cell: ({name}) => name, least: 24},
      {heading: 'SOURCE', cell: ({spec, ref}) => (ref ? `${spec}#${ref}` : spec), least: 16},
      {heading: 'VERSION', cell: ({commit, digest = ''}) => (commit ?? digest.replace('sha256:', '')).slice(0, 8)},
      {heading: 'SIZE', cell: ({bytes}) => formatBytes(bytes), alignsRight: true},
      {heading: 'FETCHED', cell: ({fetchedAt}) => fetchedAt.slice(0, 10)},
    ],
    templates,
  )
}

export function showCleared({path, removed}: ClearedCache, name?: string): void {
  new Output(process.stdout).line(
    name ? `Removed ${removed.join(', ')} from the cache.` : `Cleared the cache in ${path}.`,
  )
}

import {createTwoFilesPatch, FILE_HEADERS_ONLY} from 'diff'
import {ProjectView, textIn, withText} from '../../project/merge/entry.js'
import type {Merge} from '../../project/merge/project.js'
import type {Limits} from '../../system/limits.js'
import type {PlannedFile} from '../../template/plan.js'

/** What a merge would do to the project, as a unified diff. */
export function diffOf(project: string, {writes, removedFiles}: Merge, limits: Limits): string {
  const view = new ProjectView(project)
  const patchOf = (path: string, after?: PlannedFile): string => {
    const entry = view.entry(path)
    const before = entry && !entry.directory ? withText(entry, limits) : undefined
    const [from, to] = [before ? `a/${path}` : '/dev/null', after ? `b/${path}` : '/dev/null']
    const [old, next] = [before ? textIn(before) : '', after ? textIn(after) : '']
    if (old === undefined || next === undefined) return `Binary files or links ${from} and ${to} differ\n`
    const options = {context: 3, headerOptions: FILE_HEADERS_ONLY, timeout: limits.milliseconds}
    return createTwoFilesPatch(from, to, old, next, undefined, undefined, options) ?? `Files ${from} and ${to} differ\n`
  }
  return [
    ...writes.filter((file) => !file.directory).map((file) => patchOf(file.path, file)),
    ...removedFiles.map((path) => patchOf(path)),
  ].join('')
}

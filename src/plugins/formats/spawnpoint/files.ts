import path from 'node:path'
import type {Limits} from '../../../system/limits.js'
import type {TemplateFile} from '../../../template/model.js'
import {walkTemplate} from '../../../template/walk.js'
import {manifestName} from '../marker.js'
import {MANIFEST} from './manifest.js'
import type {Scaffold} from './schema.js'

function isBinary(file: string, {binaryFiles = [], binaryExtensions = []}: Scaffold): boolean {
  const extension = path.posix.extname(file)
  return (
    binaryFiles.includes(file) ||
    (extension !== '' && binaryExtensions.some((it) => [it, `.${it}`].includes(extension)))
  )
}

/** The paths whose condition fails. */
export function unwantedPaths(scaffold: Scaffold, replacements: Map<string, string>): Set<string> {
  const failing = Object.entries(scaffold.conditionalPaths ?? {}).filter(([, {variable, value = 'true'}]) => {
    const declared = scaffold.variables.findLast(({name}) => name === variable)
    return !declared || replacements.get(declared.placeholderValue)?.toLowerCase() !== value.toLowerCase()
  })
  return new Set(failing.map(([file]) => file))
}

export function selectFiles(root: string, scaffold: Scaffold, unwanted: Set<string>, limits: Limits): TemplateFile[] {
  const excluded = new Set(scaffold.exclude)
  const emptyFolders = new Set<string>()
  const manifest = manifestName(root, MANIFEST)
  const skip = (relative: string, isFolder: boolean): boolean => {
    const name = path.posix.basename(relative)
    if (excluded.has(name) || unwanted.has(relative) || relative === manifest || (name === MANIFEST && !isFolder))
      return true
    emptyFolders.delete(path.posix.dirname(relative))
    if (isFolder) emptyFolders.add(relative)
    return false
  }
  const files = walkTemplate(root, limits, skip, {dropsClutter: true})
  return [
    ...files.filter((file) => !file.directory).map((file) => ({...file, verbatim: isBinary(file.origin, scaffold)})),
    // A folder stays when all that it holds is left out.
    ...[...emptyFolders].map((folder) => ({path: folder, origin: folder, directory: true})),
  ]
}

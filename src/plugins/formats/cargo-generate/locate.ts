import fs from 'node:fs'
import path from 'node:path'
import {isX402Error, type Problem} from '../../../system/errors.js'
import {limitError, type Limits} from '../../../system/limits.js'
import {isFolder, isGitFolderName, isInside, resolveInside, toPosix} from '../../../system/paths.js'
import {isSavedAs} from '../../../system/saved-name.js'
import {readingTemplate} from '../../../template/walk.js'
import type {Place} from './files.js'
import {findSettingsFile, isCacheFolder, MANIFEST, withoutLiquidEnding} from './layout.js'
import {type Manifest, readManifest} from './manifest.js'

export interface Located {
  /** The absolute folders that are templates, the default first. */
  folders: string[]
  /** The faults of the manifests that only list sub-templates. */
  problems: Problem[]
}

/** The manifest that governs a template: its own, or the closest one above it within the download. */
export function findManifest({root, boundary}: Place): string | undefined {
  const parent = path.dirname(root)
  const mayClimb = parent !== root && isInside(boundary, parent)
  return findSettingsFile(boundary, root, MANIFEST) ?? (mayClimb ? findManifest({root: parent, boundary}) : undefined)
}

/** The topmost folders with a manifest, from `folder` down. Links to folders are not followed. */
function foldersWithManifest(start: string, limits: Limits, folder = '', depth = 0): string[] {
  if (depth > limits.depth) throw limitError(limits, 'depth', 'The nesting of folders', {file: folder})
  const absolute = path.join(start, folder)
  const entries = readingTemplate(folder || '.', () => fs.readdirSync(absolute, {withFileTypes: true}))
  if (entries.some((entry) => !entry.isDirectory() && isSavedAs(withoutLiquidEnding(entry.name), MANIFEST)))
    return [absolute]
  return entries
    .filter(
      (entry) => entry.isDirectory() && !isGitFolderName(entry.name) && !isCacheFolder(path.join(absolute, entry.name)),
    )
    .map((entry) => entry.name)
    .sort()
    .flatMap((name) => foldersWithManifest(start, limits, path.posix.join(folder, name), depth + 1))
}

/** Gives undefined in place of a template's fault, which is reported where it matters. */
async function unlessFaulty<Result>(read: () => Result | Promise<Result>): Promise<Result | undefined> {
  try {
    return await read()
  } catch (error) {
    if (isX402Error(error)) return undefined
    throw error
  }
}

function missingSubTemplate(manifest: Manifest, name: string, index: number): Problem {
  return {
    severity: 'error',
    code: 'sub-template-not-found',
    message: `The sub-template "${name}" is no folder inside the template.`,
    fix: 'Name a folder by its path from this manifest, or take it off the list.',
    ...manifest.locate('template', 'sub_templates', index),
  }
}

/** Every template that `place` leads to: manifests are looked for in its subfolders, and `sub_templates` followed. */
export async function locateTemplates({root, boundary}: Place, limits: Limits): Promise<Located> {
  const folders = new Set<string>()
  const problems: Problem[] = []
  const visited = new Set<string>()

  const follow = async (folder: string, depth: number): Promise<void> => {
    if (depth > limits.depth) throw limitError(limits, 'depth', 'The nesting of sub-templates', {file: MANIFEST})
    const file = findSettingsFile(boundary, folder, MANIFEST)
    const manifest = file === undefined ? undefined : await unlessFaulty(() => readManifest(file, root, limits))
    const names = manifest?.settings.sub_templates
    if (!manifest || !names) return void folders.add(folder)
    problems.push(...manifest.problems)
    for (const [index, name] of names.entries()) {
      const target = await unlessFaulty(() => resolveInside(folder, name))
      if (target === undefined || !isFolder(target)) problems.push(missingSubTemplate(manifest, name, index))
      else if (target === folder) folders.add(folder)
      else await search(target, depth + 1)
    }
  }

  const search = async (start: string, depth: number): Promise<void> => {
    if (visited.has(start)) return
    visited.add(start)
    const found = foldersWithManifest(start, limits)
    if (found.length === 0) folders.add(start)
    for (const folder of found) await follow(folder, depth)
  }

  await search(root, 0)
  return {folders: [...folders], problems}
}

export function nameWithin(root: string, folder: string): string {
  return toPosix(path.relative(root, folder)) || '.'
}

import fs from 'node:fs'
import path from 'node:path'
import type {Services} from '../../../pipeline/contract.js'
import {withoutLogin} from '../../../system/credentials.js'
import {type Problem, templateError, type X402Error} from '../../../system/errors.js'
import {expandHome, resolveInside, statOf, toPosix} from '../../../system/paths.js'
import {problemsOf} from '../../../template/inspect.js'
import type {TemplateFile} from '../../../template/model.js'
import {describeEntry} from '../../../template/walk.js'
import type {Entry} from './manifest.js'

/** Where a `template` key points. */
interface Origin {
  kind: 'own' | 'outside' | 'web'
  address: string
}

export interface Folder {
  root: string
  manifest: string
  services: Services
}

function notFound(entry: Entry): X402Error {
  return templateError({
    code: 'file-not-found',
    message: `${entry.template} is not a file.`,
    fix: 'Give a path from the folder of the .sane file, or a link that starts with https://.',
    ...entry.locate('template'),
  })
}

function ownFile(root: string, written: string): string | undefined | false {
  try {
    return resolveInside(root, written)
  } catch {
    return false
  }
}

function originOf(entry: Entry, {root, services}: Folder): Origin | undefined {
  const {template, content} = entry
  // `content` would overwrite it, so it is not worth reading.
  if (template === undefined || content !== undefined) return undefined
  if (/^https?:\/\//i.test(template)) return {kind: 'web', address: template}
  const written = expandHome(template)
  const own = ownFile(root, written)
  if (own && statOf(own)?.isFile()) return {kind: 'own', address: own}
  // liftoff starts a relative path from the working folder.
  const candidates = [root, services.options.cwd].map((folder) => path.resolve(folder, written))
  const outside = candidates.find((file) => statOf(file)?.isFile())
  if (outside) return {kind: 'outside', address: fs.realpathSync.native(outside)}
  throw notFound(entry)
}

function actionOf({name}: Entry, {kind, address}: Origin): string {
  return kind === 'web'
    ? `download ${withoutLogin(address)} as ${name}`
    : `copy ${address}, from outside the template, as ${name}`
}

/** Files that cannot be found, and those that need consent. */
export function inspectOrigins(entries: Entry[], folder: Folder): Problem[] {
  return entries.flatMap((entry) =>
    problemsOf(() => {
      const origin = originOf(entry, folder)
      if (!origin || origin.kind === 'own') return []
      const message = `Whoever uses the template is asked to let it ${actionOf(entry, origin)}.`
      const fix = 'Keep the file beside the .sane file, and name it by a relative path.'
      return [{severity: 'warning', code: 'needs-consent', message, fix, ...entry.locate('template')}]
    }),
  )
}

/** The .sane file and the files beside it that it names, without the rest of a folder that may be anything. */
export function ownFiles(entries: Entry[], folder: Folder): TemplateFile[] {
  const {root, manifest} = folder
  const sources = new Map([[manifest, manifest]])
  for (const entry of entries) {
    const from = originOf(entry, folder)
    const written = toPosix(path.relative(root, path.resolve(root, expandHome(entry.template ?? ''))))
    if (from?.kind === 'own') sources.set(written, path.relative(root, from.address))
  }
  return [...sources].flatMap(([written, real]) => {
    const file = describeEntry(root, real)
    return file ? [{...file, path: written, origin: written}] : []
  })
}

/** The project's files. Those from the web or from outside the template come on consent, or not at all. */
export async function gatherFiles(entries: Entry[], folder: Folder): Promise<TemplateFile[]> {
  const {consent, http} = folder.services
  const wanted = entries.map((entry) => ({entry, from: originOf(entry, folder)}))
  const actions = wanted.flatMap(({entry, from}) => (from && from.kind !== 'own' ? [actionOf(entry, from)] : []))
  const isAllowed = actions.length > 0 && (await consent(actions))
  const files: TemplateFile[] = []
  for (const {entry, from} of wanted) {
    const file = {path: entry.name, origin: folder.manifest}
    if (entry.isFolder) files.push({...file, directory: true})
    else if (!from) files.push({...file, contents: entry.content ?? ''})
    else if (from.kind !== 'own' && !isAllowed) continue
    else if (from.kind === 'web')
      files.push({...file, verbatim: true, source: (await http.download(from.address)).file})
    else files.push({...file, verbatim: true, source: from.address, mode: fs.statSync(from.address).mode & 0o777})
  }
  return files
}

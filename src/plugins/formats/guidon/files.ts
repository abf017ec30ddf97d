import path from 'node:path'
import type {HandlebarsEngine} from '../../../engines/handlebars.js'
import type {Limits} from '../../../system/limits.js'
import {isFolder, resolveInside, statOf} from '../../../system/paths.js'
import type {TemplateFile, Variables} from '../../../template/model.js'
import {walkTemplate} from '../../../template/walk.js'
import {CONTENT_FOLDER, SUFFIX} from './detect.js'
import {MANIFESTS} from './index.js'

/** A link named `.hbs` is rendered from its target, where a link to the unrendered name would dangle. */
function followed(root: string, file: TemplateFile): TemplateFile {
  const source = file.link !== undefined && file.path.endsWith(SUFFIX) ? resolveInside(root, file.origin) : undefined
  return source && statOf(source)?.isFile() ? {...file, link: undefined, source} : file
}

/** What goes into the project: the `template` folder if there is one, else all but the manifest. */
export function listFiles(root: string, manifest: string | undefined, limits: Limits): TemplateFile[] {
  const folder = isFolder(path.join(root, CONTENT_FOLDER)) ? resolveInside(root, CONTENT_FOLDER) : undefined
  const files = folder
    ? walkTemplate(folder, limits, undefined, {dropsClutter: true}).map((file) => ({
        ...file,
        origin: `${CONTENT_FOLDER}/${file.origin}`,
      }))
    : walkTemplate(root, limits, (relative) => relative === manifest, {dropsClutter: true})
  return files.map((file) => ({...followed(root, file), verbatim: !file.path.endsWith(SUFFIX)}))
}

/** For a copy of the template, in which a variables file of another name has to become the manifest. */
export function ownFiles(root: string, manifest: string | undefined, limits: Limits): TemplateFile[] {
  if (manifest === undefined || MANIFESTS.includes(manifest)) return walkTemplate(root, limits)
  const files = walkTemplate(root, limits, (relative) => MANIFESTS.includes(relative))
  return files.map((file) => (file.path === manifest ? {...file, path: 'template.toml'} : file))
}

/** Renders each path. A folder whose name comes out empty leaves its contents in its parent, as with guidon. */
export async function placeFiles(
  files: TemplateFile[],
  variables: Variables,
  engine: HandlebarsEngine,
): Promise<TemplateFile[]> {
  const placed: TemplateFile[] = []
  for (const file of files) {
    const names: string[] = []
    for (const name of file.path.split('/')) {
      names.push(name.includes('{{') ? await engine.render(name, variables, file.origin) : name)
    }
    const own = names.pop() ?? ''
    const name = file.verbatim || file.directory ? own : own.slice(0, -SUFFIX.length)
    if (name !== '') placed.push({...file, path: [...names.filter(Boolean), name].join('/')})
  }
  return placed
}

import fs from 'node:fs'
import path from 'node:path'
import type {Plugin} from '../../pipeline/contract.js'
import type {TemplateEntry} from '../../system/cache/types.js'
import {parseDocument} from '../../system/documents/document.js'
import {templateError} from '../../system/errors.js'
import type {Limits} from '../../system/limits.js'
import {packageRoot} from '../../system/package-root.js'
import type {Metadata} from '../../template/model.js'

function officialTemplates(): Map<string, string> {
  const folder = path.join(packageRoot(), 'templates')
  return new Map(fs.readdirSync(folder).map((name) => [name, path.join(folder, name)]))
}

/** Reads only the first section, unchecked: the whole of six manifests would cost `list` more than all else. */
async function describeOfficial(name: string, folder: string, limits: Limits): Promise<TemplateEntry> {
  const options = {file: name, syntax: 'toml', limits, makeError: templateError} as const
  const manifest = fs.readFileSync(path.join(folder, 'x402.toml'))
  const {data} = await parseDocument(manifest.subarray(0, manifest.indexOf('\n[')), options)
  const {description, language, tags} = (data as {template: Metadata}).template
  return {name, spec: name, description, author: 'x402', language, tags}
}

/** The templates that come in the package. */
export const officialSource: Plugin = {
  name: 'x402:official',
  discover: (_input, {limits}) => Promise.all([...officialTemplates()].map((it) => describeOfficial(...it, limits))),

  resolve({spec, ref}, context) {
    const folder = officialTemplates().get(spec)
    if (folder === undefined) return undefined
    if (ref === undefined) return {kind: 'folder', path: folder}
    throw context.error({
      code: 'ref-not-supported',
      message: `${spec} comes with x402 ${context.version} and has no other versions to choose from.`,
      fix: 'Leave out --ref.',
    })
  },
}

import fs from 'node:fs'
import path from 'node:path'
import {isDeepStrictEqual} from 'node:util'
import type {Context, PostInput, Services} from '../../../pipeline/contract.js'
import {type Document, isTable, parseDocument} from '../../../system/documents/document.js'
import {messageOf, targetError} from '../../../system/errors.js'
import type {Limits} from '../../../system/limits.js'
import {ownerTag} from '../../../system/owner.js'
import {toPosix} from '../../../system/paths.js'
import {sweepLeftovers} from '../../../system/scratch.js'
import {cargoManifestsFrom, readCargoManifest, valueAt} from './cargo-manifests.js'
import {createMatcher} from './globs.js'
import {insertMember} from './members.js'

interface Membership {
  /** The workspace's Cargo.toml. */
  file: string
  member: string
}

function pathsAt(manifest: Document, key: string): string[] {
  const list = valueAt(manifest, 'workspace', key)
  return Array.isArray(list) ? list.map(String) : []
}

/** The workspace that the project has yet to join, if there is one. */
async function findMembership(project: string, {limits, log}: Services): Promise<Membership | undefined> {
  for (const file of cargoManifestsFrom(path.dirname(project))) {
    const manifest = await readCargoManifest(file, limits)
    if (!isTable(valueAt(manifest, 'workspace'))) continue
    const member = toPosix(path.relative(path.dirname(file), project))
    const patterns = pathsAt(manifest, 'members').map((it) => path.posix.join('/', it))
    if (patterns.includes(`/${member}`) || createMatcher(patterns, limits)(member, true)) return undefined
    if (pathsAt(manifest, 'exclude').some((it) => `${member}/`.startsWith(path.posix.join(it, '/')))) {
      log.warn(`${member} does not join the workspace, because ${file} excludes it.`)
      return undefined
    }
    // Cargo refuses a workspace that has another among its members.
    const own = await readCargoManifest(path.join(project, 'Cargo.toml'), limits)
    if (valueAt(own, 'workspace') === undefined) return {file, member}
    log.warn(`${member} is a workspace itself, so it does not join ${file}.`)
    return undefined
  }
  return undefined
}

/** The manifest's bytes with the member added, in order if the list is sorted. Proven by reading them back. */
export async function withMember(bytes: Buffer, {file, member}: Membership, limits: Limits): Promise<Buffer> {
  const parse = (it: Buffer): Promise<Document> =>
    parseDocument(it, {file, syntax: 'toml', limits, makeError: targetError, isStrict: true})
  const manifest = await parse(bytes)
  const members = pathsAt(manifest, 'members')
  const isSorted = isDeepStrictEqual(members, members.toSorted())
  const index = isSorted ? members.filter((it) => it < member).length : members.length
  const line = valueAt(manifest, 'workspace', 'members') ? manifest.lineOf(['workspace', 'members']) : undefined
  const edited = Buffer.from(insertMember(bytes.toString(), {member, index, line}))

  Object.assign(valueAt(manifest, 'workspace') as object, {members: members.toSpliced(index, 0, member)})
  const result = await parse(edited).catch(() => undefined)
  if (isDeepStrictEqual(result?.data, manifest.data)) return edited
  throw new Error(`${file} is laid out in a way that x402 cannot add to.`)
}

/** Whole or not at all, through a link, and with the permissions that the file has. */
function replaceFile(file: string, bytes: Buffer): void {
  const real = fs.realpathSync.native(file)
  const part = `${real}.x402-${ownerTag()}`
  fs.accessSync(real, fs.constants.W_OK)
  sweepLeftovers(path.dirname(real), `${path.basename(real)}.x402-`)
  try {
    fs.writeFileSync(part, bytes, {flag: 'wx'})
    fs.chmodSync(part, fs.statSync(real).mode)
    fs.renameSync(part, real)
  } finally {
    fs.rmSync(part, {force: true})
  }
}

/** Adds the project to the Cargo workspace around it, after all later steps. A failure costs a warning. */
export async function joinWorkspace(input: PostInput, context: Context<'post'>): Promise<void> {
  const giveUp = (error: unknown): undefined => {
    context.log.warn(
      `The project joined no Cargo workspace. If it should, add it to workspace.members yourself. ${messageOf(error)}`,
    )
    return undefined
  }
  const membership = await findMembership(input.path, context).catch(giveUp)
  if (!membership) return
  await context.next({...input, template: {...input.template, git: false}})
  const {file, member} = membership
  try {
    const before = fs.readFileSync(file)
    replaceFile(file, await withMember(before, membership, context.limits))
    input.onRollback(() => replaceFile(file, before))
    context.log.warn(`Added ${member} to the workspace's members in ${file}. --no-workspace leaves that file alone.`)
  } catch (error) {
    giveUp(error)
  }
}

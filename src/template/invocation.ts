import fs from 'node:fs'
import path from 'node:path'
import {isFolder, isInside} from '../system/paths.js'
import {quoteWord} from '../system/shell-words.js'
import type {Invocation} from './model.js'

const UNSEEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu
/** Enough of these would push the start of a command off the screen. */
const PADDING = /[\p{Zs}\u2800\u3164\uFFA0]{40,}/gu

function escaped(character: string): string {
  const short = JSON.stringify(character).slice(1, -1)
  return short === character ? `\\u${character.codePointAt(0)?.toString(16).padStart(4, '0')}` : short
}

/** What the user is asked to agree to, with all spelt out that a terminal would obey, drop or scroll past. */
export function oneLine(text: string): string {
  return text.replaceAll(UNSEEN, escaped).replaceAll(PADDING, ({length}) => ` [${length} spaces] `)
}

export function describeInvocation({argv, env = {}, cwd, label}: Invocation): string {
  const settings = Object.entries(env).map(([name, value]) => `${quoteWord(name)}=${quoteWord(value)}`)
  return oneLine(label ?? [...settings, ...argv.map(quoteWord)].join(' ') + (cwd ? ` (in ${cwd})` : ''))
}

/** Where a command runs; undefined if that is no folder of `project`, with links followed. */
export function workingFolderOf({cwd = '.'}: Invocation, project: string): string | undefined {
  const folder = path.resolve(project, cwd)
  const isOwn = isFolder(folder) && isInside(fs.realpathSync.native(project), fs.realpathSync.native(folder))
  return isOwn ? folder : undefined
}

import fs from 'node:fs'
import os from 'node:os'
import {errnoOf} from './errors.js'

const TAG = /^([a-zA-Z\d]*)-(\d+)-[a-z\d]*(?:S(\d+)N(\d+))?$/
const DAY_MS = 24 * 60 * 60 * 1000

function machineTag(): string {
  return os
    .hostname()
    .replaceAll(/[^a-z0-9]/gi, '')
    .slice(0, 24)
}

/** What Linux says of a process. Its start time tells it from a later one with the same id. */
function readProcess(pid: string): {pid: number; isZombie: boolean; started?: string} | undefined {
  try {
    const line = fs.readFileSync(`/proc/${pid}/stat`, 'latin1')
    const fields = line.slice(line.lastIndexOf(')') + 2).split(' ')
    return {pid: parseInt(line), isZombie: fields[0] === 'Z', started: fields[19]}
  } catch {
    return undefined
  }
}

/** Containers may share a host name and still not see each other's processes. */
function ownNamespace(): string | undefined {
  try {
    return /\d+/.exec(fs.readlinkSync('/proc/self/ns/pid'))?.[0]
  } catch {
    return undefined
  }
}

/** A unique name part that tells a later run which process made a scratch folder. */
export function ownerTag(): string {
  const [self, namespace] = process.platform === 'linux' ? [readProcess('self'), ownNamespace()] : []
  const birth = self?.pid === process.pid && namespace ? `S${self.started}N${namespace}` : ''
  return `${machineTag()}-${process.pid}-${Math.random().toString(36).slice(2, 10)}${birth}`
}

function fateOf(tag: string): 'running' | 'gone' | 'unknown' {
  const [, machine, pid = '', started, namespace] = TAG.exec(tag) ?? []
  if (machine !== machineTag() || (namespace && namespace !== ownNamespace())) return 'unknown'
  try {
    process.kill(Number(pid), 0)
  } catch (error) {
    if (errnoOf(error) === 'ESRCH') return 'gone'
  }
  const found = started && readProcess(pid)
  if (!found) return 'unknown'
  return found.started === started && !found.isZombie ? 'running' : 'gone'
}

/** Whether the tag's process is known to be gone. One on another machine, over a shared drive, may still be at work. */
export function isAbandoned(tag: string): boolean {
  return fateOf(tag) === 'gone'
}

/** Whether nobody needs `file` any more: its owner is gone, or cannot be asked and has left it alone for a day. */
export function isLeftOver(file: string, tag: string): boolean {
  const fate = TAG.test(tag) ? fateOf(tag) : 'running'
  if (fate !== 'unknown') return fate === 'gone'
  const stats = fs.lstatSync(file, {throwIfNoEntry: false})
  return stats !== undefined && Date.now() - stats.mtimeMs > DAY_MS
}

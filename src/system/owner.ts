import os from 'node:os'
import {errnoOf} from './errors.js'

function machineTag(): string {
  return os
    .hostname()
    .replaceAll(/[^a-z0-9]/gi, '')
    .slice(0, 24)
}

/** A unique name part that tells a later run which process made a scratch folder. */
export function ownerTag(): string {
  return `${machineTag()}-${process.pid}-${Math.random().toString(36).slice(2, 10)}`
}

/** Whether the tag's process is known to be gone. One on another machine, over a shared drive, may still be at work. */
export function isAbandoned(tag: string): boolean {
  const [, machine, pid] = /^([a-z0-9]*)-(\d+)-[a-z0-9]*$/i.exec(tag) ?? []
  if (machine !== machineTag()) return false
  try {
    process.kill(Number(pid), 0)
    return false
  } catch (error) {
    return errnoOf(error) === 'ESRCH'
  }
}

import fs from 'node:fs'
import path from 'node:path'
import {firstBytes} from './archive/kind.js'

const APPLE_DOUBLE = Buffer.from([0, 5, 0x16, 7])

/** The `._name` file in which macOS keeps a file's attributes on other file systems and in archives. */
export function isAppleDouble(file: string): boolean {
  if (!path.basename(file).startsWith('._') || !fs.lstatSync(file, {throwIfNoEntry: false})?.isFile()) return false
  return firstBytes(file, APPLE_DOUBLE.length).equals(APPLE_DOUBLE)
}

/** What Finder and Explorer leave in the folders that they show. */
export function isClutterName(name: string): boolean {
  return /^(\.DS_Store|__MACOSX|Thumbs\.db|desktop\.ini)$/i.test(name)
}

export function isClutter(folder: string, name: string): boolean {
  return isClutterName(name) || (name.startsWith('._') && isAppleDouble(path.join(folder, name)))
}

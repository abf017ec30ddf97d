import {isGitFolderName} from '../system/paths.js'

const LONGEST_NAME_BYTES = 255

function isReservedOnWindows(name: string): boolean {
  return /^(con|conin\$|conout\$|prn|aux|nul|com[1-9¹²³]|lpt[1-9¹²³]) *(\..*)?$/i.test(name)
}

export function isInvalidOnWindows(name: string): boolean {
  return /[<>:"|?*\\]|\p{Cc}|[. ]$/u.test(name) || isReservedOnWindows(name)
}

/** One spelling for all those that macOS or Windows take for the same path. Upper case also joins σ with ς. */
export function foldPath(path: string): string {
  return path.normalize('NFC').toLowerCase().toUpperCase()
}

export function isTooLong(name: string): boolean {
  return Buffer.byteLength(name) > LONGEST_NAME_BYTES
}

/** What a project's name would have to be in order to name a folder, worded to follow "must be". */
export function folderNameFault(name: string): string | undefined {
  if (name.trim() === '') return 'a folder name that is not empty'
  if (name === '.' || name === '..') return 'a folder name (to write into the current folder, use --init)'
  if (/[/\\]/.test(name)) return 'a folder name without slashes (to choose where it goes, use --output-dir)'
  if (/\p{Cc}/u.test(name)) return 'a folder name without control characters'
  if (name !== name.trim()) return 'a folder name without spaces at its ends'
  if (isTooLong(name)) return `a folder name of at most ${LONGEST_NAME_BYTES} bytes`
  if (isGitFolderName(name) || isReservedOnWindows(name)) return 'a folder name that git and Windows do not reserve'
  if (process.platform === 'win32' && isInvalidOnWindows(name))
    return 'a folder name without < > : " | ? * or a final dot'
  return undefined
}

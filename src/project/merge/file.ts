import type {PlannedFile} from '../../template/plan.js'
import type {FileHasher} from '../record.js'
import {textIn} from './entry.js'
import {mergeText, withEndingsOf} from './text.js'

/** One path, as each side has it. Text has been read in. */
export interface Sides {
  /** In the project. */
  ours?: PlannedFile
  /** What the recorded version gives, where that is known for certain. */
  base?: PlannedFile
  /** What the new version gives. */
  theirs?: PlannedFile
  /** The hash that the record has for it; undefined if the recorded version did not make it. */
  recorded?: string
}

export type ConflictKind = 'edited' | 'both-added' | 'unmergeable' | 'no-base' | 'removed' | 'blocked'

export interface Outcome {
  write?: PlannedFile
  remove?: boolean
  /** The template's version, to be put beside a file that has to stay as it is. */
  offer?: PlannedFile
  conflict?: ConflictKind
}

const isExecutable = (file: PlannedFile): boolean => ((file.mode ?? 0) & 0o100) !== 0

/** The project's mode, unless the template itself has turned the executable bit on or off. */
function mergedMode(ours: PlannedFile, theirs: PlannedFile, base?: PlannedFile): number | undefined {
  if (ours.mode === undefined) return theirs.mode
  const isFlipped = base !== undefined && isExecutable(base) !== isExecutable(theirs) && process.platform !== 'win32'
  if (!isFlipped) return ours.mode
  return isExecutable(theirs) ? ours.mode | ((ours.mode & 0o444) >> 2) : ours.mode & ~0o111
}

function isUntouched({ours, base, recorded}: Sides & {ours: PlannedFile}, hash: FileHasher): boolean {
  const text = textIn(ours)
  const forms = text === undefined ? [ours] : ['\n', '\r\n'].map((it) => ({...ours, contents: withEndingsOf(it, text)}))
  const originals = [recorded, base && hash(base)]
  return [ours, ...forms].some((form) => originals.includes(hash(form)))
}

function mergeBoth(sides: Sides & {ours: PlannedFile; theirs: PlannedFile}, hash: FileHasher): Outcome {
  const {ours, base, theirs, recorded} = sides
  const mode = mergedMode(ours, theirs, base)
  const keep: Outcome = mode === ours.mode || ours.link !== undefined ? {} : {write: {...ours, mode}}
  if (hash(theirs) === (base ? hash(base) : recorded) || hash(theirs) === hash(ours)) return keep

  const [ourText, baseText, theirText] = [ours, base, theirs].map(textIn)
  const untouched = isUntouched(sides, hash)
  if (ourText === undefined || theirText === undefined)
    return untouched ? {write: {...theirs, mode}} : {offer: theirs, conflict: 'unmergeable'}

  // Line endings follow the project only where it changed them, not where the template did.
  const followsProject =
    baseText === undefined ? hash(ours) !== recorded : withEndingsOf(ourText, baseText) !== baseText
  const asOurs = (text: string): string => (followsProject ? withEndingsOf(ourText, text) : text)
  const written = (contents: string): Outcome =>
    contents === ourText ? keep : {write: {path: ours.path, contents, mode}}
  if (asOurs(theirText) === ourText) return keep
  const isBothAdded = recorded === undefined && base === undefined
  if (baseText === undefined && !isBothAdded)
    return untouched ? written(asOurs(theirText)) : {offer: theirs, conflict: base ? 'unmergeable' : 'no-base'}

  const {text, hasConflict} = mergeText(ourText, baseText && asOurs(baseText), asOurs(theirText))
  if (!hasConflict) return written(text)
  return untouched ? written(asOurs(theirText)) : {...written(text), conflict: isBothAdded ? 'both-added' : 'edited'}
}

/** What becomes of one path. A file is replaced or removed only if it is proven to hold nothing of the user's. */
export function mergeFile(sides: Sides, hash: FileHasher, restore: boolean): Outcome {
  const {ours, theirs, recorded} = sides
  if (!ours) return theirs && (recorded === undefined || restore) ? {write: theirs} : {}
  if (theirs) return mergeBoth({...sides, ours, theirs}, hash)
  return isUntouched({...sides, ours}, hash) ? {remove: true} : {conflict: 'removed'}
}

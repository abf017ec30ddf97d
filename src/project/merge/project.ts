import type {Limits} from '../../system/limits.js'
import {createPacer} from '../../system/pacer.js'
import type {Plan, PlannedFile} from '../../template/plan.js'
import type {FileHasher} from '../record.js'
import {parentsOf, ProjectView, textIn, withText} from './entry.js'
import {type ConflictKind, mergeFile} from './file.js'
import {keepRandomValues} from './random-lines.js'

const OFFER_ENDING = '.x402-new'

/** One version of the template, rendered. `redrawn` is the same with other random values, if it uses any. */
export interface Rendered {
  plan: Plan
  redrawn?: Plan
}

export interface MergeInput {
  root: string
  recorded: ReadonlyMap<string, string>
  next: Rendered
  base?: Rendered
  /** Whether `base` is known to be the recorded version. If not, only its files that match their hashes count. */
  isBaseProven: boolean
  /** Bring back files that the user deleted. */
  restore: boolean
  hash: FileHasher
  limits: Limits
  signal: AbortSignal
}

export interface Conflict {
  path: string
  kind: ConflictKind
  /** Where the template's version has been put, for a file that could not take markers. */
  offer?: string
}

export interface Merge {
  writes: PlannedFile[]
  /** Files, and whole folders that they leave empty. */
  removals: string[]
  removedFiles: string[]
  conflicts: Conflict[]
  /** The new version's hashes, for the record. */
  hashes: Map<string, string>
  /** The project as the merge saw it. */
  view: ProjectView
}

function byPath(plan?: Plan): Map<string, PlannedFile> {
  return new Map(plan?.files.filter((file) => !file.directory).map((file) => [file.path, file]))
}

/** Looks a path up in a rendering, with the project's own random values put in. */
function readerOf(
  rendered: Rendered | undefined,
  limits: Limits,
): (path: string, ours?: string) => PlannedFile | undefined {
  const [files, redrawn] = [byPath(rendered?.plan), byPath(rendered?.redrawn)]
  return (path, ours) => {
    const found = files.get(path)
    const file = found && withText(found, limits)
    const [text, other] = [textIn(file), textIn(redrawn.get(path))]
    if (!file || text === undefined || other === undefined || ours === undefined) return file
    return {...file, contents: keepRandomValues(text, other, ours)}
  }
}

/** Widens removals to the folders that they empty, unless the new version still puts something there. */
function withEmptiedFolders(files: string[], wanted: readonly PlannedFile[], view: ProjectView): Set<string> {
  const needed = new Set(wanted.flatMap(({path, directory}) => [...parentsOf(path), ...(directory ? [path] : [])]))
  const gone = new Set(files)
  const folders = [...new Set(files.flatMap(parentsOf))].sort((a, b) => b.length - a.length)
  for (const folder of folders) {
    const children = view.childrenOf(folder)
    if (needed.has(folder) || !children.every((child) => gone.has(child))) continue
    for (const child of children) gone.delete(child)
    gone.add(folder)
  }
  return gone
}

/** A free name beside the file, or the one that already holds this very offer. */
function placeOffer(offer: PlannedFile, view: ProjectView, input: MergeInput): {path: string; isThere: boolean} {
  for (let count = 1; ; count++) {
    const path = offer.path + OFFER_ENDING + (count > 1 ? `-${count}` : '')
    const existing = view.entry(path)
    if (!existing) return {path, isThere: false}
    if (!existing.directory && input.hash(withText(existing, input.limits)) === input.hash(offer))
      return {path, isThere: true}
  }
}

/** The rules of a merge ask for one file's hash several times. */
function onceEach(hash: FileHasher): FileHasher {
  const known = new WeakMap<PlannedFile, string>()
  return (file) => {
    if (!known.has(file)) known.set(file, hash(file))
    return known.get(file) as string
  }
}

/** Works out a three-way merge of a whole project, and changes nothing. */
export async function mergeProject(input: MergeInput): Promise<Merge> {
  const {recorded, limits} = input
  const hash = onceEach(input.hash)
  const view = new ProjectView(input.root)
  const [readNext, readBase] = [readerOf(input.next, limits), readerOf(input.base, limits)]
  const pacer = createPacer(input.signal)
  const merge: Merge = {writes: [], removals: [], removedFiles: [], conflicts: [], hashes: new Map(), view}

  for (const path of [...new Set([...recorded.keys(), ...byPath(input.next.plan).keys()])].sort()) {
    const entry = view.entry(path)
    const ours = entry && !entry.directory ? withText(entry, limits) : undefined
    const earlier = recorded.has(path) ? readBase(path, textIn(ours)) : undefined
    const matchesRecord = earlier !== undefined && hash(earlier) === recorded.get(path)
    // If it does not match, a random value may be one that the user has put there, and must count as an edit.
    const isEdited = earlier !== undefined && !matchesRecord && input.isBaseProven
    const base = matchesRecord ? earlier : isEdited ? readBase(path) : undefined
    const theirs = readNext(path, isEdited ? undefined : textIn(ours))
    const {write, remove, offer, conflict} = mergeFile(
      {ours, base, theirs, recorded: recorded.get(path)},
      hash,
      input.restore,
    )

    if (theirs) merge.hashes.set(path, hash(theirs))
    if (write) merge.writes.push(write)
    if (remove) merge.removedFiles.push(path)
    const place = offer && placeOffer(offer, view, input)
    if (offer && place?.isThere === false) merge.writes.push({...offer, path: place.path})
    if (conflict) merge.conflicts.push({path, kind: conflict, offer: place?.path})
    if (pacer.isDue()) await pacer.pause()
  }

  const gone = withEmptiedFolders(merge.removedFiles, input.next.plan.files, view)
  const isBlocked = ({path}: PlannedFile): boolean => {
    const obstacle = view.obstacleAbove(path) ?? (view.entry(path)?.directory ? path : undefined)
    return obstacle !== undefined && !gone.has(obstacle)
  }
  for (const {path} of merge.writes.filter(isBlocked)) {
    merge.conflicts.push({path, kind: 'blocked'})
    // Left out of the record, so that the next update tries again and does not take it for deleted.
    merge.hashes.delete(path)
  }
  const knownFolders = new Set(input.base?.plan.files.filter((file) => file.directory).map((file) => file.path))
  const newFolders = input.next.plan.files.filter(
    (file) => file.directory && !knownFolders.has(file.path) && !view.entry(file.path) && !isBlocked(file),
  )
  return {...merge, writes: [...merge.writes.filter((file) => !isBlocked(file)), ...newFolders], removals: [...gone]}
}

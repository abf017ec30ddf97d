import {limitError} from '../limits.js'
import type {UnpackOptions} from './destination.js'

/** Counts what an archive would unpack to, so that one past a limit is refused without filling the disk first. */
export class Census {
  bytes = 0
  private entries = 0
  private readonly folders = new Set<string>()

  constructor(private readonly options: UnpackOptions) {}

  get filesAndFolders(): number {
    return this.entries + this.folders.size
  }

  note(name: string, size: number): void {
    const {limits, label} = this.options
    if (++this.entries > limits.entries) throw limitError(limits, 'entries', `The number of entries in ${label}`)
    if ((this.bytes += size) > limits.unpacked_bytes)
      throw limitError(limits, 'unpacked_bytes', `The unpacked size of ${label}`)
    const names = name.split('/').filter((part) => part !== '' && part !== '.')
    // Unpacking refuses a deeper one when it gets there.
    for (let depth = Math.min(names.length - 1, limits.depth); depth > 0; depth--) {
      const folder = names.slice(0, depth).join('/')
      if (this.folders.has(folder)) break
      this.folders.add(folder)
    }
    if (this.folders.size > limits.entries) throw limitError(limits, 'entries', `The number of folders in ${label}`)
  }
}

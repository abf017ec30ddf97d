import fs from 'node:fs'
import path from 'node:path'
import {displayRhai, type HostFunction, RhaiThrow, type RhaiValue} from '../../../../engines/rhai/index.js'
import {errnoOf, isX402Error, messageOf} from '../../../../system/errors.js'
import {limitError, type Limits} from '../../../../system/limits.js'
import {onlyText, wrongArguments} from './calls.js'
import type {View} from './view.js'

export function createFileModule(view: View, limits: Limits): Record<string, HostFunction> {
  let bytesWritten = 0

  /** A refusal from the operating system can be caught by the script. An attempt to leave the folder cannot. */
  const guarded =
    (work: (args: RhaiValue[]) => RhaiValue | void): HostFunction =>
    (args, at) => {
      try {
        return work(args) ?? null
      } catch (error) {
        if (isX402Error(error)) throw Object.assign(error, at)
        throw errnoOf(error) ? new RhaiThrow(messageOf(error).replaceAll(view.root + path.sep, '')) : error
      }
    }

  /** For the calls that follow a link, where the others act on the link itself. */
  const followed = (named: string): string => view.confine(view.locate(named))

  const below = (named: string): string => {
    const found = view.locate(named)
    if (found === view.root) throw new RhaiThrow("The template's folder itself cannot be moved or deleted.")
    return found
  }

  return {
    exists: guarded((args) => fs.existsSync(followed(onlyText('file::exists', args)))),
    delete: guarded((args) => fs.rmSync(below(onlyText('file::delete', args)), {recursive: true, force: true})),
    rename: guarded((args) => {
      const [from, to] = args
      if (args.length !== 2 || typeof from !== 'string' || typeof to !== 'string')
        throw wrongArguments('file::rename', args)
      view.move(below(from), below(to))
    }),
    write: guarded((args) => {
      const [file, content] = args
      const text = Array.isArray(content) ? content.map((line) => `${displayRhai(line)}\n`).join('') : content
      if (args.length !== 2 || typeof file !== 'string' || typeof text !== 'string')
        throw wrongArguments('file::write', args)
      bytesWritten += Buffer.byteLength(text)
      if (bytesWritten > limits.rendered_file_bytes)
        throw limitError(limits, 'rendered_file_bytes', 'What the scripts write')
      const target = followed(file)
      // Writing to a link that leads nowhere would make its target, which may be anywhere.
      if (!fs.existsSync(target)) fs.rmSync(target, {force: true})
      fs.writeFileSync(target, text)
    }),
    listdir: guarded((args) => {
      const folder = followed(args.length === 0 ? '.' : onlyText('file::listdir', args))
      return fs
        .readdirSync(folder)
        .sort()
        .map((name) => path.join(folder, name))
    }),
  }
}

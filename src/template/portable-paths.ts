import type {Problem} from '../system/errors.js'
import type {TemplateFile} from './model.js'
import {foldPath, isInvalidOnWindows} from './names.js'

const TAGS = /\{\{.*?\}\}|\{%.*?%\}/gs

/** For `validate`: the names that macOS or Windows could not hold, whatever the answers. */
export function inspectPaths(files: readonly Pick<TemplateFile, 'path' | 'origin'>[]): Problem[] {
  const problems: Problem[] = []
  const spellings = new Map<string, string>()
  const seen = new Set<string>()
  for (const {path, origin} of files) {
    const warn = (message: string, fix: string): void =>
      void problems.push({severity: 'warning', code: 'path-not-portable', message, fix, file: origin})
    let start = ''
    for (const name of path.split('/')) {
      const parent = start
      start = parent ? `${parent}/${name}` : name
      if (seen.has(start) || name === '.') continue
      seen.add(start)
      const twin = spellings.get(`${parent}/${foldPath(name)}`)
      spellings.set(`${parent}/${foldPath(name)}`, start)
      if (twin !== undefined)
        warn(
          `${twin} and ${start} differ only by case or Unicode form, so they clash on macOS and Windows.`,
          'Rename one of them.',
        )
      if (isInvalidOnWindows(name.replaceAll(TAGS, 'x')))
        warn(
          `${start} is not a valid name on Windows.`,
          'Avoid device names such as CON and AUX, the characters < > : " | ? * \\ and a final dot or space.',
        )
    }
  }
  return problems
}

import fs from 'node:fs'
import path from 'node:path'

function noticeOf(folder) {
  const {name, version, license} = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'))
  const texts = fs
    .readdirSync(folder, {withFileTypes: true})
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => fs.readFileSync(path.join(folder, entry.name), 'utf8').trim())
  const heading = `${name} ${version} (${license ?? 'see below'})\nSource: https://www.npmjs.com/package/${name}/v/${version}`
  return {heading, text: texts.join('\n\n')}
}

/** The licence of every package that has a module in the bundle. Packages with the very same text share it. */
export function licenceNotices(moduleIds) {
  const folders = moduleIds.flatMap((id) => /^[^\0].*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? [])
  const headingsByText = new Map()
  for (const {heading, text} of [...new Set(folders)].sort().map(noticeOf))
    headingsByText.set(text, (headingsByText.get(text) ?? new Set()).add(heading))
  const notices = [...headingsByText].map(([text, headings]) => [...headings, text].join('\n\n')).sort()
  return `${['This bundle contains the packages below.', ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`
}

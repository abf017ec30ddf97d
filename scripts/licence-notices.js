import fs from 'node:fs'
import path from 'node:path'

function noticeOf(folder) {
  const {name, version, license} = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'))
  const texts = fs
    .readdirSync(folder, {withFileTypes: true})
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => fs.readFileSync(path.join(folder, entry.name), 'utf8').trim())
  const source = `Source: https://www.npmjs.com/package/${name}/v/${version}`
  return [`${name} ${version} (${license ?? 'see below'})\n${source}`, ...texts].join('\n\n')
}

/** The licence of every package that has a module in the bundle. */
export function licenceNotices(moduleIds) {
  const folders = moduleIds.flatMap((id) => /^[^\0].*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? [])
  const notices = [...new Set([...new Set(folders)].map(noticeOf))].sort()
  return `${['This bundle contains the packages below.', ...notices].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`
}

import {createHash} from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import {borrowModules, CACHE, generate, npmInstall} from './project.js'

/** A generated paying-client. Its install is kept, since every server's check needs one. */
export async function payingClient() {
  const client = await generate('paying-client')
  const manifest = fs.readFileSync(path.join(client.folder, 'package.json'))
  const kept = path.join(CACHE, `paying-client-${createHash('sha256').update(manifest).digest('hex').slice(0, 12)}`)
  if (fs.existsSync(kept)) {
    borrowModules(client, kept)
    return client
  }
  await npmInstall(client)
  const part = `${kept}.${process.pid}`
  fs.cpSync(path.join(client.folder, 'node_modules'), path.join(part, 'node_modules'), {recursive: true, verbatimSymlinks: true})
  if (!fs.existsSync(kept)) fs.renameSync(part, kept)
  return client
}

import type {Extras} from '../../template/model.js'
import {findCiService} from './ci-services.js'
import {findIgnoreLists} from './gitignore.js'
import {findLicence} from './licence.js'

/** Throws a usage error for a name that we do not know. */
export function checkExtras({license, ci, gitignore}: Extras): void {
  if (license !== undefined) findLicence(license)
  if (ci !== undefined) findCiService(ci)
  if (gitignore !== undefined) findIgnoreLists(gitignore)
}

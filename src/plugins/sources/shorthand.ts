import {withoutLogins} from '../../system/credentials.js'
import {sourceError} from '../../system/errors.js'

export interface Shorthand {
  /** `owner/repo`, or `group/subgroup/repo` where groups nest. */
  repository: string
  subfolder?: string
  ref?: string
}

const NAME = /^(?!\.+$)[\w.-]+$/

/** Reads `PREFIX:owner/repo[/sub][#ref]`. Where groups nest, the whole path names the repository. */
export function parseShorthand(spec: string, {groupsNest = false} = {}): Shorthand {
  const [, prefix = '', path = '', ref] = /^([^:]*):([^#]*)(?:#(.*))?$/s.exec(spec) ?? []
  const parts = path.split('/').filter(Boolean)
  const names = parts.splice(0, groupsNest ? parts.length : 2)
  const repository = names.join('/').replace(/(\.git)+$/, '')
  if (names.length < 2 || repository.startsWith('-') || !repository.split('/').every((name) => NAME.test(name))) {
    const form = groupsNest ? 'group/repo or group/subgroup/repo' : 'owner/repo or owner/repo/folder'
    throw sourceError({
      code: 'repository-name-invalid',
      message: `${JSON.stringify(withoutLogins(spec.replace(/\/\/[^/]*@/, '//')))} does not name a repository.`,
      fix: `After ${prefix}: write ${form}, and then #ref for a branch, tag or commit.`,
    })
  }
  return {repository, subfolder: parts.join('/') || undefined, ref: ref || undefined}
}

/** `--subfolder` starts from the folder that the name leads to. */
export function joinSubfolders(named: string | undefined, given: string | undefined): string | undefined {
  return [named, given].filter(Boolean).join('/') || undefined
}

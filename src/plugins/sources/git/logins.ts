import type {GitLogin} from '../../../pipeline/contract.js'

export interface LoginSettings {
  args: string[]
  env: Record<string, string>
}

/** A password, or a user name without one, unless it is so short that it would match ordinary words. */
const SECRET = /^password=(.{8,})$|^username=(.{8,})\npassword=$/m

interface Entry {
  /** The lines of a credential helper's answer. */
  answer: string
  /** Whether the user's own helpers may keep it, as they would after `git clone`. */
  mayBeStored: boolean
}

/**
 * The HTTP logins of one download, by origin. They stay in memory and reach git through its environment, by a
 * credential helper that git asks for that origin alone.
 */
export class Logins {
  private readonly entries = new Map<string, Entry>()

  has(url: string): boolean {
    return this.entries.has(new URL(url).origin)
  }

  /** A login that a plugin or the URL brought, such as a token. */
  lend(url: string, {username, password}: GitLogin): void {
    const line = (text: string): string => text.replaceAll(/\p{Cc}/gu, '')
    const answer = `username=${line(username)}\npassword=${line(password)}`
    this.entries.set(new URL(url).origin, {answer, mayBeStored: false})
  }

  copy(): Logins {
    const copy = new Logins()
    for (const [origin, entry] of this.entries) copy.entries.set(origin, entry)
    return copy
  }

  /** Git prints what a server says, and a server may repeat a password. */
  redact(text: string): string {
    const secrets = [...this.entries.values()].flatMap(({answer}) => SECRET.exec(answer)?.slice(1) ?? [])
    return secrets.reduce((redacted, secret) => (secret ? redacted.replaceAll(secret, '***') : redacted), text)
  }

  /** What `git credential fill` printed. */
  remember(url: string, filled: string): void {
    const answer = filled.replaceAll(/^(protocol|host|path)=.*\n/gm, '')
    this.entries.set(new URL(url).origin, {answer, mayBeStored: true})
  }

  settings(): LoginSettings {
    const settings: LoginSettings = {args: [], env: {}}
    for (const [index, [origin, {answer, mayBeStored}]] of [...this.entries].entries()) {
      const [key, variable] = [`credential.${origin}.helper`, `X402_GIT_LOGIN_${index}`]
      // An empty helper drops those before it.
      if (!mayBeStored) settings.args.push('-c', `${key}=`)
      settings.args.push('-c', `${key}=!f() { if test "$1" = get; then printf '%s\\n' "$${variable}"; fi; }; f`)
      settings.env[variable] = answer
    }
    return settings
  }
}

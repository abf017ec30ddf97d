import {sourceError} from '../errors.js'
import type {Limits} from '../limits.js'
import {parseAddress, shownUrl} from './address.js'
import type {HttpClient} from './types.js'

/** What the client needs of a run. */
export interface HttpSettings {
  version: string
  offline: boolean
  limits: Readonly<Limits>
  signal: AbortSignal
  log: Record<'info' | 'debug', (message: string) => void>
  step<Result>(title: string, work: (report: (detail: string) => void) => Promise<Result>): Promise<Result>
  temporaryFolder(): string
}

/** Costs nothing until the first request, which loads got. */
export function createHttpClient(settings: HttpSettings): HttpClient {
  function admit(address: string): URL {
    const url = parseAddress(address)
    if (!settings.offline) return url
    throw sourceError({
      code: 'offline',
      message: `${shownUrl(url)} cannot be fetched with --offline.`,
      fix: 'Run once without it, so that the cache has a copy.',
    })
  }
  return {
    async get(address, options = {}) {
      const url = admit(address)
      return (await import('./transfers.js')).get(url, options, settings)
    },
    async download(address, options = {}) {
      const url = admit(address)
      return (await import('./transfers.js')).download(url, options, settings)
    },
  }
}

import type {X402Error} from '../errors.js'

export interface HttpOptions {
  /** Sent to the URL's own origin only, never on to another that it redirects to. */
  headers?: Record<string, string>
  /** Statuses to return like a success instead of throwing, such as 304 or 404. */
  allow?: number[]
  /** How long the server may stay silent. A stalled request is not tried again. */
  timeoutMs?: number
  /** How often to try again after a lost connection or a 5xx. */
  retries?: number
}

export interface HttpResponse {
  status: number
  /** Names in lower case. */
  headers: Record<string, string | undefined>
  /** Where the reply came from, after any redirects. Its query may hold a token. */
  url: string
  bytes: Uint8Array
  text: string
  /** The next page, from the `Link` header, if it is on the origin that was asked. */
  next?: string
  /** Throws a source error that names the URL if the body is something else, such as a login page. */
  json(): unknown
}

export interface HttpDownload {
  /** In a folder that is removed when the run ends. */
  file: string
  /** `sha256:HEX`. */
  digest: string
  headers: Record<string, string | undefined>
}

/** What the client throws: a source error, with the reply's facts if there was a reply. */
export interface HttpError extends X402Error {
  status?: number
  headers?: Record<string, string | undefined>
  /** When a rate limit ends. Set only for one, be it a 403 or a 429. */
  retryAt?: Date
}

/** The one way to the network: it honours proxies, `--offline`, the limits and Ctrl+C. */
export interface HttpClient {
  get(url: string, options?: HttpOptions): Promise<HttpResponse>
  /** Streams to a file, under a line of progress. */
  download(url: string, options?: HttpOptions): Promise<HttpDownload>
}

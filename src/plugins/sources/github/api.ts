import type {Services} from '../../../pipeline/contract.js'
import {isX402Error} from '../../../system/errors.js'
import type {HttpError, HttpOptions, HttpResponse} from '../../../system/http/types.js'
import {explainRefusal} from './failures.js'
import {type Host, type Token, tokenFor} from './host.js'

type Headers = Record<string, string>

const HEADERS: Readonly<Headers> = {accept: 'application/vnd.github+json', 'x-github-api-version': '2022-11-28'}

export function statusOf(error: unknown): number | undefined {
  return isX402Error(error) ? (error as HttpError).status : undefined
}

/** The REST API of one GitHub, with the user's token if it belongs there. */
export class GithubApi {
  readonly token?: Token
  private scheme: 'Bearer' | 'token' = 'Bearer'

  constructor(
    readonly host: Host,
    private readonly services: Services,
  ) {
    this.token = tokenFor(host)
  }

  /** `path` follows the API's root. */
  get(path: string, options: HttpOptions = {}): Promise<HttpResponse> {
    return this.authorised((headers) =>
      this.services.http.get(this.host.api + path, {...options, headers: {...headers, ...options.headers}}),
    )
  }

  /** Runs a request to this API with the headers that it needs, and explains a refusal. */
  async authorised<Result>(request: (headers: Headers) => Promise<Result>): Promise<Result> {
    const {token, scheme} = this
    try {
      return await request({...HEADERS, ...(token && {authorization: `${scheme} ${token.value}`})})
    } catch (error) {
      if (!isX402Error(error)) throw error
      if (!token || scheme !== 'Bearer' || statusOf(error) !== 401) throw explainRefusal(error, this.host, token)
      // Some installations and proxies know only the older scheme.
      this.scheme = 'token'
      return this.authorised(request)
    }
  }
}

/** Query parameters that prove who asks, or for how long, and say nothing of what is asked for. */
const PASS = /token|sig|key|auth|secret|password|credential|jwt|expires|^x-(amz|goog)-/i

/** A web address without its login and tokens, fit to show, cache and record. Other text is left as it is. */
export function withoutLogin(address: string): string {
  const [, scheme, rest = '', query = '', fragment = ''] =
    /^((?:git\+)?https?:\/\/)(?:[^/]*@)?([^?#]*)(?:\?([^#]*))?(#.*)?$/is.exec(address) ?? []
  if (scheme === undefined) return address
  const kept = query.split('&').filter((pair) => pair !== '' && !PASS.test(pair.replace(/=.*/s, '')))
  return `${scheme}${rest}${kept.length > 0 ? `?${kept.join('&')}` : ''}${fragment}`
}

/** Query parameters that prove who asks, or for how long, and say nothing of what is asked for. */
const PASS = /token|sig|key|auth|secret|password|credential|jwt|expires|^x-(amz|goog)-/i

/** A URL without its login and tokens, fit to show, cache and record. Other text is left as it is. */
export function withoutLogin(address: string): string {
  const [, scheme, login, rest = '', query = '', fragment = ''] =
    /^([\w+:-]+:\/\/)(?:([^/]*)@)?([^?#]*)(?:\?([^#]*))?(#.*)?$/s.exec(address) ?? []
  if (scheme === undefined) return address
  // Over HTTP a user name is often a token. Over SSH it is part of the address.
  const user = login && /ssh:\/\/$/i.test(scheme) ? `${login.replace(/:.*/s, '')}@` : ''
  const kept = query.split('&').filter((pair) => pair !== '' && !PASS.test(pair.replace(/=.*/s, '')))
  return `${scheme}${user}${rest}${kept.length > 0 ? `?${kept.join('&')}` : ''}${fragment}`
}

/** The same for each URL in a message. */
export function withoutLogins(text: string): string {
  return text.replaceAll(/\b(?:https?|ssh):\/\/\S*[^\s':]/gi, withoutLogin)
}

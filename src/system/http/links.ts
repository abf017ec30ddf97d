const LINK = /<([^<>]*)>((?:"[^"]*"|[^<"])*)/g
const RELATIONS = /;\s*rel\s*=\s*(?:"([^"]*)"|([^\s;,]+))/i

/** The `rel="next"` address in a `Link` header. One on another origin is ignored, as the caller's token would follow it. */
export function nextLink(header: string | undefined, pageUrl: string): string | undefined {
  const page = new URL(pageUrl)
  for (const [, target = '', parameters = ''] of (header ?? '').matchAll(LINK)) {
    const [, quoted, bare] = RELATIONS.exec(parameters) ?? []
    const isNext = (quoted ?? bare ?? '').toLowerCase().split(/\s+/).includes('next')
    if (!isNext || !URL.canParse(target, pageUrl)) continue
    const next = Object.assign(new URL(target, page), {username: page.username, password: page.password})
    if (next.origin === page.origin && next.href !== page.href) return next.href
  }
  return undefined
}

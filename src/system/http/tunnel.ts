import {HttpsProxyAgent, type HttpsProxyAgentOptions} from 'hpagent'

/** An agent for one HTTPS request through `proxy`. */
export function tunnel(proxy: URL, signal: AbortSignal): HttpsProxyAgent {
  // hpagent hands these to Node. Without the signal, a proxy that stalls would keep the process alive.
  const proxyRequestOptions = {signal, hostname: proxy.hostname.replaceAll(/[[\]]/g, '')}
  const agent = new HttpsProxyAgent({proxy, proxyRequestOptions} as HttpsProxyAgentOptions)
  const connect = agent.createConnection.bind(agent)
  agent.createConnection = (options, done) =>
    connect(options, (error, socket) => {
      // Node 24 hangs up on a socket with unread bytes, which it takes for a spoilt one from a pool. In a new tunnel
      // they are the server's half of the TLS handshake.
      const handle = (socket as {_handle?: object} | null)?._handle
      if (handle) Object.assign(handle, {hasPendingRead: () => false})
      done?.(error, socket)
    })
  return agent
}

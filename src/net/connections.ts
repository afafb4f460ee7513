import { isIP } from 'node:net';
import type { SecureContext } from 'node:tls';
import { Agent, Pool, ProxyAgent, type Dispatcher } from 'undici';
import { remembered } from '../support/collections.js';
import type { Proxy } from './proxy.js';
import type { Trust } from './trust.js';

export interface Route {
  proxy?: Proxy;
  trust: Trust;
  /** Whether this server may see the client certificate. */
  isOwnServer: boolean;
  silenceMs: number;
}

export interface Message {
  method: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
}

const dispatchers = new Map<SecureContext | undefined, Map<string, Dispatcher>>();

/** One request and its answer, over a connection that is kept for the next. */
export function exchange(url: URL, message: Message, route: Route): Promise<Dispatcher.ResponseData> {
  const { proxy, trust, silenceMs } = route;
  const path = url.pathname + url.search;
  if (url.protocol === 'https:') {
    const context = route.isOwnServer ? trust.ownContext() : trust.anonymousContext();
    const dispatcher = proxy ? tunnel(proxy, context, route) : direct(context, silenceMs);
    return dispatcher.request({ ...message, origin: url.origin, path });
  }
  if (!proxy) return direct(undefined, silenceMs).request({ ...message, origin: url.origin, path });

  // Many proxies allow CONNECT only to port 443, so plain HTTP is handed over whole.
  const { protocol, hostname } = new URL(proxy.origin);
  const handedOver = {
    ...message,
    origin: proxy.origin,
    path: url.origin + path,
    servername: isIP(hostname) ? '' : hostname,
    headers: { ...message.headers, host: url.host, 'proxy-authorization': proxy.authorization },
  };
  return direct(protocol === 'https:' ? trust.anonymousContext() : undefined, silenceMs).request(handedOver);
}

function direct(secureContext: SecureContext | undefined, timeout: number): Dispatcher {
  return kept(secureContext, [timeout], () => new Agent({ ...patience(timeout), connect: { secureContext, timeout } }));
}

function tunnel(proxy: Proxy, secureContext: SecureContext, { trust, silenceMs: timeout }: Route): Dispatcher {
  const create = (): Dispatcher =>
    new ProxyAgent({
      ...patience(timeout),
      uri: proxy.origin,
      token: proxy.authorization,
      requestTls: { secureContext, timeout },
      proxyTls: { secureContext: trust.anonymousContext(), timeout },
      clientFactory: (origin, options) => new Pool(origin, { ...options, ...patience(timeout) }),
    });
  return kept(secureContext, [timeout, proxy], create);
}

function patience(timeout: number): Pool.Options {
  return { headersTimeout: timeout, bodyTimeout: timeout };
}

function kept(context: SecureContext | undefined, settings: unknown[], create: () => Dispatcher): Dispatcher {
  const withContext = remembered(dispatchers, context, () => new Map<string, Dispatcher>());
  return remembered(withContext, JSON.stringify(settings), create);
}

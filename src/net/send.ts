import { InputError, StepError } from '../support/errors.js';
import { isWebAddress } from '../support/urls.js';
import { keepsCredentials } from './authorization.js';
import type { Message, Route } from './connections.js';
import { connectionFailure, proxyRefusal } from './failures.js';
import { proxyFor } from './proxy.js';
import type { Trust } from './trust.js';

const MOST_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

export interface SendOptions extends Partial<Message> {
  trust?: Trust;
  /** Leave the client certificate out, since the address is not on the server that it is for. */
  isForeign?: boolean;
  /** Stop at a redirect to another server, and give that as the answer. */
  stayOnServer?: boolean;
}

export interface Answer {
  /** Where the redirects ended. */
  url: string;
  status: number;
  headers: Record<string, string>;
  /** A redirect led to where credentials must not go. */
  hasLeftOrigin: boolean;
  /** The bytes as sent. Read them, or call `discard`. */
  body: AsyncIterable<Buffer>;
  discard(): Promise<void>;
}

/** Sends a request and follows its redirects. Credentials that one redirect drops never come back. */
export async function send(address: string, options: SendOptions = {}): Promise<Answer> {
  // Most runs make no request, and need not load undici or TLS.
  const [{ exchange }, { commonTrust }] = await Promise.all([import('./connections.js'), import('./trust.js')]);
  const { authorization, ...headers }: Message['headers'] = { 'user-agent': 'wavecut', ...options.headers };
  const { method = 'GET', body, trust = commonTrust } = options;
  let url = new URL(address);
  let hasLeftOrigin = false;

  for (let hop = 0; hop <= MOST_REDIRECTS; hop++) {
    const here = url;
    const isOwnServer = !hasLeftOrigin && !options.isForeign;
    const route: Route = { proxy: proxyFor(here), trust, isOwnServer, silenceMs: silenceSeconds() * 1000 };
    const login = authorization !== undefined && !hasLeftOrigin && { authorization };
    const fail = (error: unknown): never => {
      throw connectionFailure(error, here, route);
    };
    const response = await exchange(here, { method, body, headers: { ...headers, ...login } }, route).catch(fail);
    const answer: Answer = {
      url: here.href,
      status: response.statusCode,
      headers: Object.fromEntries(Object.entries(response.headers).map(([name, value]) => [name, String(value)])),
      hasLeftOrigin,
      body: explained(response.body, fail),
      discard: () => response.body.dump(),
    };
    if (answer.status === 407 && route.proxy) {
      await answer.discard();
      throw proxyRefusal(route.proxy, here, answer.status);
    }
    const { location } = answer.headers;
    // Only 307 and 308 ask for a write to be sent again.
    const isRedirect = REDIRECTS.includes(answer.status) && (method === 'GET' || answer.status >= 307);
    if (!isRedirect || location === undefined) return answer;

    url = redirectTarget(location, here);
    if (options.stayOnServer && url.host !== here.host) return answer;
    await answer.discard();
    hasLeftOrigin ||= !keepsCredentials(here, url);
  }
  throw new StepError('http-refused', `${address} redirects more than ${MOST_REDIRECTS} times; check the address`);
}

/** How long a connection, an answer or a body may stall. */
export function silenceSeconds(otherwise = 60): number {
  const seconds = Number(process.env.WAVECUT_HTTP_TIMEOUT || otherwise);
  if (seconds > 0 && Number.isFinite(seconds)) return Math.ceil(seconds);
  throw new InputError('usage', 'WAVECUT_HTTP_TIMEOUT is no number of seconds above 0; correct it, or unset it');
}

function redirectTarget(location: string, from: URL): URL {
  const target = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (!target || !isWebAddress(target.href)) {
    throw new StepError('http-refused', `${from.href} redirects to ${location}, which is no web address; check it`);
  }
  target.username = target.password = '';
  return target;
}

async function* explained(body: AsyncIterable<Buffer>, fail: (error: unknown) => never): AsyncGenerator<Buffer> {
  try {
    yield* body;
  } catch (error) {
    fail(error);
  }
}

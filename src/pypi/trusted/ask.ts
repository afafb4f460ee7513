import { readPage } from '../../net/body.js';
import { send, type SendOptions } from '../../net/send.js';
import { PassingFault } from '../../support/retry.js';
import { MIB } from '../../support/text.js';

export interface JsonAnswer {
  status: number;
  /** `undefined` for a body that is not JSON. */
  json: unknown;
  /** By the server's clock, where it says. */
  sentAtMs: number;
}

/** One request that carries or fetches a token, and so follows no redirect to another server. */
export async function askJson(url: URL, options: SendOptions): Promise<JsonAnswer> {
  const headers = { accept: 'application/json', ...options.headers };
  const answer = await send(url.href, { ...options, headers, stayOnServer: true });
  const { status } = answer;
  const json = parseJson(await readPage(answer, MIB));
  if (status >= 500 || status === 429) {
    const retryAfterMs = Number(answer.headers['retry-after']) * 1000 || 0;
    throw new PassingFault('http-failed', `${url.origin}${url.pathname} answered ${status}`, retryAfterMs);
  }
  return { status, json, sentAtMs: Date.parse(answer.headers.date ?? '') || Date.now() };
}

export function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

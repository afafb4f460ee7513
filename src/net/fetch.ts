import { readPage } from './body.js';
import { send } from './send.js';

interface FetchOptions {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

/** As much of `fetch` as octokit uses, with our proxies, authorities and time-out. */
export async function netFetch(url: string, { method, headers, body }: FetchOptions = {}): Promise<Response> {
  const answer = await send(url, { method, body, headers: { 'accept-encoding': 'gzip', ...headers } });
  const bytes = await readPage(answer);
  return new Response(bytes.length > 0 ? new Uint8Array(bytes) : null, {
    status: answer.status,
    headers: answer.headers,
  });
}

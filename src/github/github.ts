import { createHash } from 'node:crypto';
import { request } from '@octokit/request';
import type { Config } from '../config/schema.js';
import { netFetch } from '../net/fetch.js';
import { send } from '../net/send.js';
import { valueAt } from '../support/collections.js';
import { InputError, messageOf, StepError, WavecutError } from '../support/errors.js';
import { PassingFault, withRetries } from '../support/retry.js';
import { registerSecret } from '../support/secrets.js';
import type { Ui } from '../support/ui.js';
import { withoutCredentials } from '../support/urls.js';
import { apiAddress } from './access.js';

type Headers = Record<string, string | number | undefined>;

interface Answer {
  data: unknown;
  headers: Headers;
}

interface QueryError {
  type?: string;
  message?: string;
  path?: unknown[];
}

// What GitHub asks for after a secondary limit that names no time.
const SECONDARY_WAIT_MS = 60_000;

class Refusal extends StepError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super('github-refused', message);
  }
}

/** One repository on GitHub. Calls go one after another, as GitHub asks. */
export class GitHub {
  readonly repository: string;
  readonly api: string;
  private readonly request: typeof request;

  constructor(
    config: Config,
    private readonly token: string,
    private readonly ui: Ui,
    /** What the token must be allowed to do. */
    private readonly need = 'use the issues',
  ) {
    if (config.github.repository === undefined) {
      throw new InputError('no-destination', 'the config names no repository on GitHub; set github.repository');
    }
    if (!/^[!-~]+$/.test(token)) throw new InputError('bad-token', 'the GitHub token holds a space; copy it again');
    registerSecret(token);
    this.repository = config.github.repository;
    this.api = withoutCredentials(apiAddress(config) ?? request.endpoint.DEFAULTS.baseUrl).replace(/\/+$/, '');
    this.request = request.defaults({ headers: { authorization: `bearer ${token}`, 'user-agent': 'wavecut' } });
  }

  /** Asks for fields of the repository. One that does not exist is null. */
  query(fields: string): Promise<Record<string, unknown>> {
    const [owner, name] = this.repository.split('/');
    const query = `query($owner: String!, $name: String!) { repository(owner: $owner, name: $name) { ${fields} } }`;
    // GitHub Enterprise has /api/graphql beside /api/v3.
    const url = `${this.api.replace(/\/v3$/, '')}/graphql`;
    return this.retrying(async () => {
      const { data, headers } = await this.send('POST', url, { query, variables: { owner, name } });
      const errors = (valueAt(data, ['errors']) ?? []) as QueryError[];
      const said = errors.map((error) => `${error.message ?? ''} (${error.type ?? 'error'})`).join('; ');
      if (/rate.?limit/i.test(said)) throw rateLimit(headers);
      const repository = valueAt(data, ['data', 'repository']);
      // What is missing, or hidden from this token, is an error beside good data.
      const isLocal = ({ type = '' }: QueryError): boolean => ['NOT_FOUND', 'FORBIDDEN'].includes(type);
      if (repository && errors.every(isLocal)) return repository as Record<string, unknown>;
      if (errors.length > 0 && errors.every(isLocal)) throw this.refusal(404, said);
      throw new PassingFault('github-failed', `${url} gave no usable answer${said && `: ${said}`}`);
    });
  }

  /** The items of a list, page by page, until the caller stops. */
  async *list<Item>(path: string, parameters: Record<string, string> = {}): AsyncGenerator<Item> {
    let url: string | undefined =
      `${this.url(path)}?${new URLSearchParams({ ...parameters, per_page: '100' }).toString()}`;
    while (url !== undefined) {
      const page: string = url;
      const { data, headers } = await this.retrying(() => this.send('GET', page));
      if (!Array.isArray(data)) throw new StepError('github-failed', `${page} is not a list; check github.api`);
      yield* data as Item[];
      url = /<([^<>]+)>;\s*rel="next"/.exec(String(headers.link))?.[1];
      if (url !== undefined && new URL(url).origin !== new URL(page).origin) {
        throw new StepError('github-failed', `${page} continues on another host, which must not get the token`);
      }
    }
  }

  /** One item, or undefined if GitHub has none at that path. */
  async find<Item>(path: string): Promise<Item | undefined> {
    const answer = await this.retrying(() => this.send('GET', this.url(path))).catch(ignoreNotFound);
    return answer?.data as Item | undefined;
  }

  /** A write that failed may have been carried out, so `findDone` is asked before it is sent again. */
  write<Result>(
    method: 'POST' | 'PATCH',
    path: string,
    body: object,
    findDone?: () => Promise<Result | undefined>,
  ): Promise<Result> {
    return this.retrying(async (attempt) => {
      const done = attempt > 1 ? await findDone?.() : undefined;
      return done ?? ((await this.send(method, this.url(path), body)).data as Result);
    });
  }

  /** What is gone already counts as removed. */
  async remove(path: string): Promise<void> {
    await this.retrying(() => this.send('DELETE', this.url(path))).catch(ignoreNotFound);
  }

  /** Sends a file to the address that a release names. Before it is sent again, `isDone` is asked. */
  async upload(address: string, content: Buffer, isDone: () => Promise<boolean>): Promise<void> {
    const [api, target] = [new URL(this.api), new URL(address)];
    const hosts = [api.hostname, `uploads.${api.hostname.replace(/^api\./, '')}`];
    if (target.protocol !== api.protocol || !hosts.includes(target.hostname)) {
      throw new StepError('github-failed', `${this.api} wants files at ${target.origin}, which must not get the token`);
    }
    await this.retrying(async (attempt) => {
      if (attempt > 1 && (await isDone())) return;
      await this.send('POST', address, content, { 'content-type': 'application/octet-stream' });
    });
  }

  /** The SHA-256 of a file. It is served from another host, to which the token does not follow. */
  hashOfDownload(path: string): Promise<string> {
    const headers = { authorization: `bearer ${this.token}`, accept: 'application/octet-stream' };
    return this.retrying(async () => {
      const answer = await send(this.url(path), { headers });
      const hash = createHash('sha256');
      for await (const chunk of answer.body) hash.update(chunk);
      if (answer.status >= 500) throw new PassingFault('github-failed', `${this.api} answered ${answer.status}`);
      if (answer.status !== 200) throw this.refusal(answer.status, `for ${path}`);
      return hash.digest('hex');
    });
  }

  private url(path: string): string {
    return `${this.api}/repos/${this.repository}/${path}`;
  }

  private retrying<Result>(action: (attempt: number) => Promise<Result>): Promise<Result> {
    return withRetries(action, (fault) => this.ui.info(`${fault.message}; trying again`));
  }

  private async send(method: string, url: string, data?: object, sent: Headers = {}): Promise<Answer> {
    try {
      return await this.request(`${method} ${url}`, { data, headers: sent, request: { fetch: netFetch } });
    } catch (error) {
      // octokit wraps what the network layer threw, which has the fix and knows whether to try again.
      const cause = valueAt(error, ['cause']);
      if (cause instanceof WavecutError && !(cause instanceof PassingFault)) throw cause;
      const status = valueAt(error, ['response', 'status']);
      const headers = (valueAt(error, ['response', 'headers']) ?? {}) as Headers;
      const said = messageOf(error).slice(0, 300);
      if (typeof status !== 'number') {
        throw new PassingFault('github-failed', `${this.api} could not be reached (${said})`);
      }
      if (status >= 500) throw new PassingFault('github-failed', `${this.api} answered ${status}`);
      const isLimited = status === 429 || (status === 403 && (/rate limit/i.test(said) || 'retry-after' in headers));
      throw isLimited ? rateLimit(headers) : this.refusal(status, said);
    }
  }

  private refusal(status: number, said: string): StepError {
    const fix =
      status === 401
        ? 'the token is wrong or has expired'
        : `check github.repository, and that the token may ${this.need} of ${this.repository}`;
    // That status is about what was sent, and GitHub's words say what.
    return new Refusal(status, `${this.api} answered ${status} (${said})${status === 422 ? '' : `; ${fix}`}`);
  }
}

function ignoreNotFound(error: unknown): undefined {
  if (!(error instanceof Refusal && error.status === 404)) throw error;
}

function rateLimit(headers: Headers): PassingFault {
  const untilReset = Number(headers['x-ratelimit-reset']) * 1000 - Date.now();
  const isSpent = String(headers['x-ratelimit-remaining']) === '0' && !Number.isNaN(untilReset);
  const asked = Number(headers['retry-after']) * 1000;
  const waitMs = Number.isNaN(asked) ? (isSpent ? Math.max(untilReset, 0) : SECONDARY_WAIT_MS) : asked;
  const until = new Date(Date.now() + waitMs).toISOString().slice(11, 19);
  return new PassingFault('rate-limited', `GitHub's rate limit allows no more calls until ${until} UTC`, waitMs);
}

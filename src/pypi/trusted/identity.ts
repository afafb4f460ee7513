import { valueAt } from '../../support/collections.js';
import { StepError } from '../../support/errors.js';
import { withRetries } from '../../support/retry.js';
import { registerSecret } from '../../support/secrets.js';
import { askJson, parseJson } from './ask.js';

/** How a CI job proves who it is: with an OpenID Connect token for one audience. */
export interface Identity {
  /** GitLab makes its tokens once, when the job starts. */
  isRenewable: boolean;
  /** Throws if the job is not set up to get one. With no audience, for any. It asks nobody. */
  check(audience?: string): void;
  token(audience: string): Promise<string>;
}

export function jobIdentity(): Identity | undefined {
  if (process.env.GITHUB_ACTIONS) return { isRenewable: true, check: gitHubRequest, token: gitHubToken };
  if (!process.env.GITLAB_CI) return undefined;
  return {
    isRenewable: false,
    check: (audience) => {
      if (audience !== undefined) gitLabToken(audience);
    },
    token: (audience) => Promise.resolve(audience).then(gitLabToken),
  };
}

function gitHubRequest(): { url: URL; bearer: string } {
  const { ACTIONS_ID_TOKEN_REQUEST_URL: url = '', ACTIONS_ID_TOKEN_REQUEST_TOKEN: bearer } = process.env;
  if (bearer && URL.canParse(url)) return { url: new URL(url), bearer };
  throw new StepError('no-identity', 'this job can get no identity token; give it the permission "id-token: write"');
}

async function gitHubToken(audience: string): Promise<string> {
  const { url, bearer } = gitHubRequest();
  url.searchParams.set('audience', audience);
  const { status, json } = await withRetries(() => askJson(url, { headers: { authorization: `bearer ${bearer}` } }));
  const token = valueAt(json, ['value']);
  if (status !== 200 || typeof token !== 'string') {
    throw new StepError('no-identity', `GitHub answered ${status} and gave no identity token; run the job again`);
  }
  registerSecret(token);
  return token;
}

function gitLabToken(audience: string): string {
  // The name that twine, uv and Sigstore look for.
  const name = `${audience.toUpperCase().replace(/[^A-Z0-9_]|^[^A-Z_]/g, '_')}_ID_TOKEN`;
  const token = process.env[name] ?? '';
  const fix = `give the job "id_tokens: {${name}: {aud: ${audience}}}"`;
  if (token === '') throw new StepError('no-identity', `${name} is not set; ${fix}`);
  const claims = parseJson(Buffer.from(token.split('.')[1] ?? '', 'base64url'));
  if (![valueAt(claims, ['aud'])].flat().includes(audience)) {
    throw new StepError('no-identity', `${name} is no identity token for ${audience}; ${fix}`);
  }
  if (Number(valueAt(claims, ['exp'])) * 1000 < Date.now()) {
    throw new StepError('no-identity', `${name} has expired; retry the job, with a longer timeout`);
  }
  return token;
}

import type { Config } from '../config/schema.js';
import { InputError } from '../support/errors.js';
import { attempt, findTool } from '../support/process.js';

/** The API's address, unless it is that of github.com. */
export function apiAddress({ github }: Config): string | undefined {
  const site = new URL(github.url);
  const ofSite = site.hostname === 'github.com' ? undefined : `${site.origin}/api/v3`;
  const address = github.api ?? (process.env.GITHUB_API_URL || ofSite);
  if (address === undefined || (/^https?:\/\//.test(address) && URL.canParse(address))) return address;
  throw new InputError('bad-address', `GitHub's API is given as ${JSON.stringify(address)}; expected a web address`);
}

/** The token that `gh` is logged in with. It is never taken for an API that was set by hand. */
export async function tokenOfGh({ github }: Config): Promise<string | undefined> {
  const gh = findTool('gh');
  if (gh === undefined || github.api !== undefined || process.env.GITHUB_API_URL) return undefined;
  const result = await attempt(gh, ['auth', 'token', '--hostname', new URL(github.url).host]);
  return (result.ok && result.stdout.toString().trim()) || undefined;
}

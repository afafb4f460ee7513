import type { RemoteIndexConfig } from '../config/schema.js';
import { netrcLogin } from '../net/netrc.js';
import { pypircSection } from '../net/python-settings.js';
import { attempt, findTool } from '../support/process.js';
import { splitCredentials, type Credentials } from '../support/urls.js';

export interface ReadLogin extends Credentials {
  /** The user gave it for reading this index, so no other takes its place when it is refused. */
  isExplicit?: boolean;
}

export function isSameOrigin(first: string, second: string): boolean {
  return URL.canParse(first) && new URL(first).origin === new URL(second).origin;
}

/**
 * The login to send with the first request. Waiting for a 401 is not safe: GitLab answers a stranger's request for a
 * private project with 404, so a published project would look new.
 */
export async function configuredLogin(address: string, config: RemoteIndexConfig): Promise<ReadLogin | undefined> {
  const { url, ...inAddress } = splitCredentials(address);
  const { WAVECUT_INDEX_USERNAME, WAVECUT_INDEX_PASSWORD } = process.env;
  // With no address of the user's, this is the public index.
  if (config.simple === undefined) return undefined;
  // An unset secret of a CI job arrives as an empty variable.
  const given = inAddress.password ?? (WAVECUT_INDEX_PASSWORD || undefined);
  const username = inAddress.username ?? (WAVECUT_INDEX_USERNAME || (given && '__token__'));
  const password = given ?? (username && (await keyringPassword(url, username)));
  // A token may stand alone in an address.
  if (password || inAddress.username !== undefined) return { username, password, isExplicit: true };
  return twineLogin(url, config) ?? netrcLogin(new URL(url).hostname);
}

/** Through the `keyring` program, as uv does. */
async function keyringPassword(url: string, username: string): Promise<string | undefined> {
  for (const service of findTool('keyring') ? [url, new URL(url).host] : []) {
    const { ok, stdout } = await attempt('keyring', ['get', '--', service, username]);
    const password = stdout.toString().replace(/\r?\n$/, '');
    if (ok && password) return password;
  }
  return undefined;
}

/** What twine would upload with, as far as that shows without starting it. It goes to no other server. */
function twineLogin(url: string, config: RemoteIndexConfig): Credentials | undefined {
  if (config.repository === 'testpypi') return undefined;
  const section = pypircSection(config);
  const upload = splitCredentials(config.upload ?? section?.get('repository') ?? '');
  const username = process.env.TWINE_USERNAME || (upload.username ?? section?.get('username'));
  const password = process.env.TWINE_PASSWORD || (upload.password ?? section?.get('password'));
  return username && password && isSameOrigin(upload.url, url) ? { username, password } : undefined;
}

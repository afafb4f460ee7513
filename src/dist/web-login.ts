import { isUnauthorized } from '../net/http.js';
import { StepError } from '../support/errors.js';
import { storeLogin } from '../support/store-logins.js';
import { splitCredentials, type Credentials } from '../support/urls.js';

/** The origins that have asked for credentials. */
const guarded = new Set<string>();

/** Like svn, gives a dist store's server the credentials only once it asks: a stale password stops no public read. */
export async function withStoreLogin<Result>(
  address: string,
  read: (credentials?: Credentials) => Promise<Result>,
): Promise<Result> {
  const { origin } = new URL(splitCredentials(address).url);
  const login = storeLogin(address);
  const credentials = login?.username && guarded.has(origin) ? login : undefined;
  try {
    return await read(credentials);
  } catch (error) {
    if (!isUnauthorized(error)) throw error;
    if (login?.username && !credentials) {
      guarded.add(origin);
      return withStoreLogin(address, read);
    }
    const fix = login
      ? `${credentials ? 'check' : 'set'} SVN_USERNAME and SVN_PASSWORD`
      : "put user:password@ into the address, since Subversion's credentials go only to the dist store's server";
    throw new StepError(error.code, `${error.message}; ${fix}`);
  }
}

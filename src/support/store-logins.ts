import { isWebAddress, splitCredentials, type Credentials } from './urls.js';

/** The addresses of dist stores. Only their servers may be given Subversion's credentials. */
const storeAddresses = new Set<string>();

export function registerStore(location: string | undefined): void {
  if (location !== undefined && isWebAddress(location)) storeAddresses.add(location);
}

/** Subversion's credentials if the address is on a dist store's server, and `undefined` for any other server. */
export function storeLogin(address: string): Credentials | undefined {
  const own = splitCredentials(address);
  const stores = [...storeAddresses]
    .map(splitCredentials)
    .filter(({ url }) => new URL(url).origin === new URL(own.url).origin);
  if (stores.length === 0) return undefined;
  const { username = process.env.SVN_USERNAME, password = process.env.SVN_PASSWORD } =
    [own, ...stores].find((other) => other.username !== undefined) ?? own;
  return { username, password };
}

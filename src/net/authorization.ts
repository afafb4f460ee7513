import { registerSecret } from '../support/secrets.js';
import type { Credentials } from '../support/urls.js';

export function basicAuthorization({ username = '', password = '' }: Credentials): string {
  const token = Buffer.from(`${username}:${password}`).toString('base64');
  registerSecret(password);
  registerSecret(token);
  return `Basic ${token}`;
}

/** Whether credentials may follow a redirect: within an origin, or from a host's port 80 to its port 443. */
export function keepsCredentials(from: URL, to: URL): boolean {
  return from.origin === to.origin || (to.protocol === 'https:' && to.port === '' && from.host === to.host);
}

import { InputError } from './errors.js';
import { registerSecret } from './secrets.js';

export interface Credentials {
  username?: string;
  password?: string;
}

export function isWebAddress(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** Takes `user:password@` out of an address, so that it is neither shown nor put among a program's arguments. */
export function splitCredentials(address: string): Credentials & { url: string } {
  const [, scheme, username, password, rest] =
    /^((?:https?|svn):\/\/)([^/:@[]*)(?::(?!\d+\/)(.*))?@(.*)$/i.exec(address) ?? [];
  const decoded = { username: username && decodePercents(username), password: password && decodePercents(password) };
  registerSecret(decoded.password);
  const url = scheme === undefined ? address : `${scheme}${rest ?? ''}`;
  if (/^(https?|svn[+\w]*):\/\//i.test(url) && !URL.canParse(url)) {
    throw new InputError('bad-address', `${url} is no valid address; check its host and port`);
  }
  return { url, ...decoded };
}

/** Text that is not validly encoded stands for itself. */
export function decodePercents(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

const URL_CREDENTIALS = /(\b[a-z][a-z0-9+.-]{0,20}:\/\/)(?:[^\s/?#:@]*:[^\s/]*|[^\s/?#]*)@/gi;

/** For text that goes to the public. */
export function withoutCredentials(text: string): string {
  return text.replace(URL_CREDENTIALS, '$1');
}

import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import type { Credentials } from '../support/urls.js';

const MACRO = /^\s*macdef\b.*(?:\n.*\S.*)*/gm;
const COMMENT = /^\s*#.*/gm;
const WORD = /"((?:\\.|[^"\\])*)"|\S+/g;

/** The login that NETRC or ~/.netrc has for a host. A `default` entry is ignored, since it would go to any server. */
export function netrcLogin(host: string): Credentials | undefined {
  let text: string;
  try {
    text = readFileSync(process.env.NETRC || path.join(homedir(), '.netrc'), 'utf8');
  } catch {
    return undefined;
  }
  const words = [...text.replace(MACRO, '').replace(COMMENT, '').matchAll(WORD)].map(
    ([word, quoted]) => quoted?.replace(/\\(.)/g, '$1') ?? word,
  );
  let login: Credentials | undefined;
  for (let key = words.shift(); key !== undefined; key = words.shift()) {
    if (login && (key === 'machine' || key === 'default')) break;
    const value = ['machine', 'login', 'password', 'account'].includes(key) ? words.shift() : undefined;
    if (key === 'machine' && value?.toLowerCase() === host) login = { username: '' };
    else if (login && key === 'login') login.username = value;
    else if (login && key === 'password') login.password = value;
  }
  return login?.password === undefined ? undefined : login;
}

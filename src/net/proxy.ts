import { BlockList, isIPv4 } from 'node:net';
import { InputError } from '../support/errors.js';
import { registerSecret } from '../support/secrets.js';
import { decodePercents } from '../support/urls.js';
import { basicAuthorization } from './authorization.js';

export interface Proxy {
  /** Fit to be shown. */
  origin: string;
  /** The variable that names it. */
  variable: string;
  authorization?: string;
}

/** The proxy for an address, chosen as Python's requests does, so that reads go the way of twine's uploads. */
export function proxyFor(target: URL, env: NodeJS.ProcessEnv = process.env): Proxy | undefined {
  // Lower case wins, even when it is empty.
  const spelled = (name: string): string => (name in env ? name : name.toUpperCase());
  const variable = [`${target.protocol.slice(0, -1)}_proxy`, 'all_proxy'].map(spelled).find((name) => env[name]);
  if (variable === undefined || isExempt(target, env.no_proxy || env.NO_PROXY || '')) return undefined;

  const value = env[variable] ?? '';
  const address = value.includes('://') ? value : `http://${value}`;
  if (!/^https?:/i.test(address) || !URL.canParse(address)) {
    const fix = `correct it, or add ${target.hostname} to NO_PROXY`;
    throw new InputError('bad-proxy', `${variable} is no http:// or https:// address of a proxy; ${fix}`);
  }
  const { origin, username, password } = new URL(address);
  registerSecret(password);
  const login = { username: decodePercents(username), password: decodePercents(password) };
  return { origin, variable, authorization: username ? basicAuthorization(login) : undefined };
}

function isExempt({ hostname, port }: URL, noProxy: string): boolean {
  if (noProxy === '*') return true;
  const host = hostname.replace(/^\[|\]$/g, '');
  const entries = noProxy.split(',').map((entry) => entry.trim().replace(/^\.+/, '').toLowerCase());
  const names = port ? [host, `${host}:${port}`] : [host];
  return entries.filter(Boolean).some((entry) => {
    // requests compares no port with an IPv4 address.
    if (isIPv4(host)) return entry === host || isInNetwork(host, entry);
    return names.some((name) => name === entry || name.endsWith(`.${entry}`));
  });
}

function isInNetwork(address: string, network: string): boolean {
  const [, base = '', bits] = /^(.*)\/([1-9]|[12]\d|3[0-2])$/.exec(network) ?? [];
  if (!isIPv4(base)) return false;
  const list = new BlockList();
  list.addSubnet(base, Number(bits));
  return list.check(address);
}

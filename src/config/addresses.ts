import path from 'node:path';
import { isFolder } from '../support/files.js';

/** What comes before the first slash of an address that has lost its scheme, or a part of it. */
const ADDRESS_STARTS = [
  /^localhost$/i,
  /^\d{1,3}(\.\d{1,3}){3}$/,
  /^([a-z0-9][a-z0-9-]*\.)+[a-z]{2,}$/i,
  // A port, a login, an IPv6 address, or a scheme that lacks a slash.
  /:|.@/,
];

/** Whether a path reads like a server's address, and does not lead into a folder that exists below `folder`. */
export function lacksScheme(location: string, folder: string): boolean {
  const [start = ''] = location.replace(/^\/\//, '').split('/');
  return ADDRESS_STARTS.some((pattern) => pattern.test(start)) && !isFolder(path.resolve(folder, start));
}

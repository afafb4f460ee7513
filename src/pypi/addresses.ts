import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Config, RemoteIndexConfig } from '../config/schema.js';
import { basePython } from '../python/environment.js';
import { normalizeName } from '../python/requirements.js';
import { runScript } from '../python/script.js';
import { lazy } from '../support/collections.js';
import { fillPattern } from '../support/words.js';

/** The public index, as pip knows it. */
const publicIndex = lazy(() =>
  runScript<{ site: string; simple: string }>({ python: basePython() }, 'pip_defaults.py', {}),
);

/** The address that pip reads, ending in a slash. */
export async function simpleAddress(index: RemoteIndexConfig): Promise<string> {
  return (index.simple ?? (await publicIndex()).simple).replace(/\/*$/, '/');
}

/** Where a person finds a release on the configured index. It never holds credentials. */
export async function releasePage(
  { index }: Config,
  packageName: string,
  version: string,
): Promise<string | undefined> {
  const name = normalizeName(packageName);
  if (index === undefined) return undefined;
  if (typeof index === 'string') return `${pathToFileURL(path.join(index, name)).href}/`;
  if (index.page) return fillPattern(index.page, { name, version });
  if (!index.simple) return new URL(`project/${name}/${version}/`, (await publicIndex()).site).href;
  const page = new URL(`${name}/`, await simpleAddress(index));
  page.username = page.password = '';
  return page.href;
}

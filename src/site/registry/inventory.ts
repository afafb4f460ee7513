import { existsSync } from 'node:fs';
import path from 'node:path';
import { inflateSync } from 'node:zlib';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { displayPath } from '../../support/files.js';
import { MIB, readUserFile } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { BUILT, builtDocs, publishedDocs } from '../docs/archive.js';

const HEADER = /^# Sphinx inventory version 2\r?\n(?:#.*\r?\n){3}/;
const ENTRY = /^(\S+) py:(?:class|function|exception) -?\d+ (\S+) /gm;

/** The page of each class, from the objects.inv of this version's published or built docs. */
export function findInventory(
  project: Project,
  pkg: Package,
  site: string | undefined,
  ui: Ui,
): Map<string, string> | undefined {
  const built = builtDocs(project, pkg);
  const folders = [
    ...(site === undefined ? [] : [publishedDocs(site, pkg).pages(pkg.version)]),
    ...(built.stable() === pkg.version ? [built.pages(BUILT)] : []),
  ];
  const file = folders.map((folder) => path.join(folder, 'objects.inv')).find(existsSync);
  if (file === undefined) return undefined;
  const pages = parseInventory(readUserFile(file));
  if (!pages) {
    ui.warn(`${displayPath(file)}: is no Sphinx inventory, so links follow the pattern; build the docs again`);
  }
  return pages;
}

function parseInventory(bytes: Buffer): Map<string, string> | undefined {
  const header = HEADER.exec(bytes.toString('latin1', 0, 2000))?.[0];
  if (header === undefined) return undefined;
  try {
    const text = inflateSync(bytes.subarray(header.length), { maxOutputLength: 64 * MIB }).toString();
    return new Map([...text.matchAll(ENTRY)].map(([, name = '', page = '']) => [name, page.replace(/\$$/, name)]));
  } catch {
    return undefined;
  }
}

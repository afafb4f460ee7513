import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { CommitTree } from '../../../git/tree.js';
import { readJson } from '../../../lifecycle/json-file.js';
import type { Project } from '../../../packages/project.js';
import type { Tags } from '../../../packages/tags/tags.js';
import { normalizeName } from '../../../python/requirements.js';
import { compareVersions, isVersion, majorOf, normalizeVersion } from '../../../python/versions.js';
import { unique } from '../../../support/collections.js';
import { fileError } from '../../../support/errors.js';
import { isFolder } from '../../../support/files.js';
import { decodeText, readTextFile, readUserFile } from '../../../support/text.js';
import { escapeRegExp, fillPattern } from '../../../support/words.js';

const FINAL = '\\d+\\.\\d+\\.\\d+';
const CONSTRAINTS_FILE = 'constraints(?:-3\\.\\d+)?\\.txt';
// A folder for each release, or the flat names of Breeze's cache.
const IN_FOLDER = new RegExp(`^(?:constraints-)?(${FINAL})(?:/${CONSTRAINTS_FILE}|(?:-python-3\\.\\d+)?\\.txt)$`);
const DATES_FILE = 'airflow_release_dates.json';

export interface CoreRelease {
  version: string;
  date?: Date;
  /** What its constraints pin for any Python, as `name==version`; `undefined` when they were not found. */
  pins?: Set<string>;
}

interface ConstraintsFile {
  version: string;
  file: string;
  bytes: Buffer;
}

/** The core's final releases, oldest version first. Constraints come from `folder`, or else from git refs. */
export async function readCoreReleases(
  project: Project,
  tags: Tags,
  packages: ReadonlySet<string>,
  folder: string | undefined,
): Promise<CoreRelease[]> {
  const { coreTag, firstCoreMajor } = project.config.metadata;
  const dates = new Map<string, Date>(folder === undefined ? [] : datesInFolder(folder));
  const pattern = new RegExp(`^${patternOf(coreTag)}$`);
  for (const { name, date } of tags.all) {
    const version = pattern.exec(name)?.[1];
    if (version !== undefined) dates.set(version, date);
  }
  const files = folder === undefined ? constraintsInRefs(project) : constraintsInFolder(folder);
  const pins = new Map<string, Set<string>>();
  for await (const { version, file, bytes } of files) {
    const text = decodeText(bytes, file, { lenient: true });
    // One that pins nothing at all is a failed download, and says nothing about the release.
    if (!text.includes('==')) continue;
    const found = pinsIn(text, packages);
    pins.set(version, new Set([...(pins.get(version) ?? []), ...found]));
  }
  return unique([...dates.keys(), ...pins.keys()])
    .filter((version) => majorOf(version) >= firstCoreMajor)
    .sort(compareVersions)
    .map((version) => ({ version, date: dates.get(version), pins: pins.get(version) }));
}

export function pinOf(packageName: string, version: string): string {
  return `${normalizeName(packageName)}==${normalizeVersion(version)}`;
}

/** The pins of some packages in a constraints file. */
export function pinsIn(text: string, packages: ReadonlySet<string>): string[] {
  const lines = [...text.matchAll(/^[^\S\n]*([\w.-]+)[^\S\n]*(?:\[[^\]\n]*\][^\S\n]*)?===?[^\S\n]*([\w.!+-]+)/gm)];
  return lines.flatMap(([, name = '', version = '']) =>
    packages.has(normalizeName(name)) && isVersion(version) ? pinOf(name, version) : [],
  );
}

async function* constraintsInRefs({ git, config }: Project): AsyncIterable<ConstraintsFile> {
  const pattern = new RegExp(`^refs/(?:tags|heads|remotes/[^/]+)/${patternOf(config.metadata.constraintsRef)}$`);
  // Tags sort last, and so win over branches of the same name.
  const refs = new Map<string, string>();
  for (const ref of await git.records(['for-each-ref', '--format=%(refname)'])) {
    const version = pattern.exec(ref)?.[1];
    if (version !== undefined) refs.set(version, ref);
  }
  const isConstraints = new RegExp(`^${CONSTRAINTS_FILE}$`);
  for (const [version, ref] of refs) {
    const names = (await git.records(['ls-tree', '-z', '--name-only', ref])).filter((name) => isConstraints.test(name));
    for (const [file, bytes] of await new CommitTree(git, ref).read(names)) {
      yield { version, file: `${ref}:${file}`, bytes };
    }
  }
}

function* constraintsInFolder(folder: string): Iterable<ConstraintsFile> {
  const found = readdirSync(folder)
    .filter((name) => /\d/.test(name))
    .flatMap((name) => {
      const entry = path.join(folder, name);
      return statSync(entry).isDirectory() ? readdirSync(entry).map((inner) => `${name}/${inner}`) : name;
    })
    .flatMap((name) => {
      const version = IN_FOLDER.exec(name)?.[1];
      return version === undefined ? [] : { version, file: path.join(folder, name) };
    });
  if (found.length === 0) {
    const expected = 'expected names like 3.1.0/constraints-3.12.txt or constraints-3.1.0-python-3.12.txt';
    throw fileError('no-constraints', folder, undefined, `holds no constraints of a release; ${expected}`);
  }
  for (const { version, file } of found) yield { version, file, bytes: readUserFile(file) };
}

function datesInFolder(folder: string): [string, Date][] {
  if (!isFolder(folder)) {
    throw fileError('no-constraints', folder, undefined, 'is not a folder; check --constraints');
  }
  const file = path.join(folder, DATES_FILE);
  if (!existsSync(file)) return [];
  const dates = readJson(z.record(z.string(), z.iso.datetime({ offset: true })), readTextFile(file), file);
  return Object.entries(dates).flatMap(([version, date]) => (isVersion(version) ? [[version, new Date(date)]] : []));
}

function patternOf(name: string): string {
  return escapeRegExp(fillPattern(name, { version: '\0' })).replace('\0', `(${FINAL})`);
}

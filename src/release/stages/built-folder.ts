import { copyFileSync, existsSync, lstatSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import type { Artifact } from '../../build/build.js';
import { isReleaseOf, parseArtifactName, parseArtifactNames } from '../../packages/artifacts.js';
import type { Package } from '../../packages/package.js';
import { isSameVersion } from '../../python/versions.js';
import { fileError, InputError, messageOf } from '../../support/errors.js';
import { displayPath, hashFile, isFolder, writeAtomically } from '../../support/files.js';
import type { Report } from '../../support/report.js';
import { readTextFile } from '../../support/text.js';
import { validate } from '../../support/validate.js';
import { someOf } from '../../support/words.js';

const LIST = 'wavecut-release.json';
const AGAIN = 'build it again with wavecut release --build-into';

const listSchema = z.object({
  format: z.literal(1),
  commit: z.string(),
  packages: z.array(
    z.object({
      id: z.string(),
      version: z.string(),
      files: z.record(
        z.string().refine((file) => parseArtifactName(file), 'expected the name of an sdist or a wheel'),
        z.string(),
      ),
    }),
  ),
});
type List = z.output<typeof listSchema>;

/** Only a new folder, an empty one or an earlier build may be written to. Gives what has to go. */
export function filesToReplace(folder: string): string[] {
  if (!existsSync(folder)) return [];
  if (isFolder(folder) && unlistedIn(folder, hasList(folder) ? readList(folder) : undefined).length === 0) {
    return readdirSync(folder).filter((file) => file !== LIST);
  }
  throw new InputError('not-empty', `${displayPath(folder)} holds something other than a build; name a new folder`);
}

export async function writeBuiltFolder(
  folder: string,
  commit: string,
  released: readonly Package[],
  paths: readonly string[],
): Promise<void> {
  const hashed = await Promise.all(paths.map(async (file) => [path.basename(file), await hashFile(file)] as const));
  const packages = released.map(({ id, packageName, version }) => {
    const own = hashed.filter(([file]) =>
      parseArtifactNames([file]).some((one) => isReleaseOf(one, packageName, version)),
    );
    return { id, version, files: Object.fromEntries(own) };
  });
  for (const file of filesToReplace(folder)) rmSync(path.join(folder, file));
  // The list comes first, so that what a killed run leaves is known as ours, and as not whole.
  writeAtomically(
    path.join(folder, LIST),
    `${JSON.stringify({ format: 1, commit, packages } satisfies List, null, 2)}\n`,
  );
  for (const file of paths) copyFileSync(file, path.join(folder, path.basename(file)));
}

interface Expected {
  commit: string;
  due: readonly Package[];
  /** Taken where the folder has them. */
  unfinished: readonly Package[];
  /** Where the files are copied to, so that what is checked is what goes up. */
  out: string;
}

/** Build code could write to that folder, so it has no say in what is released: this job's own plan has. */
export async function takeBuiltFolder(folder: string, expected: Expected, report: Report): Promise<Artifact[]> {
  const { commit, due, unfinished, out } = expected;
  const shown = displayPath(folder);
  if (!hasList(folder)) {
    throw new InputError('no-artifacts', `${shown} has no ${LIST}; name a folder from wavecut release --build-into`);
  }
  const list = readList(folder);
  const refuse = (cause: string, fix = AGAIN): void => report.error('built-folder', shown, `${cause}; ${fix}`);
  if (list.commit !== commit) {
    refuse(
      `was built from ${list.commit.slice(0, 12)}, and HEAD is ${commit.slice(0, 12)}`,
      `check that out, or ${AGAIN}`,
    );
    return [];
  }
  const unlisted = unlistedIn(folder, list);
  if (unlisted.length > 0) refuse(`holds ${someOf(unlisted, 3)}, which its build did not make`);

  mkdirSync(out, { recursive: true });
  const artifacts: Artifact[] = [];
  for (const pkg of [...due, ...unfinished]) {
    const entry = list.packages.find(({ id, version }) => id === pkg.id && isSameVersion(version, pkg.version));
    if (!entry) {
      if (due.includes(pkg)) refuse(`lacks ${pkg.id} ${pkg.version}, which is due`, `${AGAIN} and the same names`);
      continue;
    }
    const kinds = new Set<string>();
    for (const [file, sha256] of Object.entries(entry.files)) {
      const [name, source, copy] = [parseArtifactName(file), path.join(folder, file), path.join(out, file)];
      if (name) kinds.add(name.kind);
      if (!name || !isReleaseOf(name, pkg.packageName, pkg.version)) {
        refuse(`lists ${file}, which is no file of ${pkg.id} ${pkg.version}`);
      } else if (!lstatSync(source, { throwIfNoEntry: false })?.isFile()) refuse(`lacks ${file}`);
      else {
        copyFileSync(source, copy);
        if ((await hashFile(copy)) === sha256) artifacts.push({ provider: pkg.id, file, path: copy, sha256 });
        else refuse(`has ${file} with other bytes than were built`);
      }
    }
    if (kinds.size < 2) refuse(`does not list both an sdist and a wheel of ${pkg.id}`);
  }
  return artifacts;
}

function hasList(folder: string): boolean {
  return existsSync(path.join(folder, LIST));
}

function readList(folder: string): List {
  const file = displayPath(path.join(folder, LIST));
  let data: unknown;
  try {
    data = JSON.parse(readTextFile(file));
  } catch (error) {
    throw fileError(
      'bad-list',
      file,
      undefined,
      `cannot be read (${messageOf(error)}); remove the folder, and ${AGAIN}`,
    );
  }
  return validate(listSchema, data, { file, lineOf: () => undefined });
}

function unlistedIn(folder: string, list: List | undefined): string[] {
  const listed = [LIST, ...(list?.packages ?? []).flatMap(({ files }) => Object.keys(files))];
  return readdirSync(folder).filter((file) => !listed.includes(file) && !/^\.wavecut-\w+\.tmp$/.test(file));
}

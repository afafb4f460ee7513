import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import type { Git } from '../git/git.js';
import type { CommitTree } from '../git/tree.js';
import type { Project } from '../packages/project.js';
import { basePython } from '../python/environment.js';
import { runScript } from '../python/script.js';
import { unique, valueAt } from '../support/collections.js';
import { StepError } from '../support/errors.js';
import { hashFile, withTemporaryFolder } from '../support/files.js';
import { parseYaml } from '../support/yaml.js';
import type { Artifact } from './build.js';

const EPOCH_FILE = 'reproducible_build.yaml';
const PLAIN_SETTINGS = [
  'core.autocrlf=false',
  'core.eol=lf',
  'core.attributesFile=/dev/null',
  'core.ignorecase=false',
  'core.abbrev=auto',
  'tar.umask=0077',
];

/** git's arguments for the tarball's content. The user's settings, filters and attributes must play no part. */
export async function archiveArguments(git: Git, commit: string, file: string): Promise<string[]> {
  await git.complete(commit);
  // No setting turns this file off.
  const local = path.resolve(git.root, await git.text(['rev-parse', '--git-path', 'info/attributes']));
  if (
    existsSync(local) &&
    /^[^#\n]*\s[-!]?(export-|text|eol|crlf|filter|ident|working-tree)/m.test(readFileSync(local, 'latin1'))
  ) {
    throw new StepError(
      'local-attributes',
      `${local} would change the source tarball in this clone alone; move it away`,
    );
  }
  const settings = [...PLAIN_SETTINGS, ...(await withoutFilters(git))];
  const prefix = `--prefix=${path.basename(file, '.tar.gz')}/`;
  return [...settings.flatMap((setting) => ['-c', setting]), 'archive', '--format=tar', prefix, commit];
}

/** The commit's attributes may name a filter, such as that of Git LFS, but only the user's config says what it does. */
async function withoutFilters(git: Git): Promise<string[]> {
  const keys = await git.records(['config', '-z', '--list', '--name-only']);
  const filters = unique(keys.flatMap((key) => /^(filter\..+)\.\w+$/.exec(key)?.[1] ?? []));
  return filters.flatMap((filter) => [`${filter}.smudge=`, `${filter}.process=`, `${filter}.required=false`]);
}

export async function buildSourceTarball(
  { git }: Project,
  tree: CommitTree,
  file: string,
  out: string,
): Promise<Artifact> {
  const stated = valueAt(parseYaml((await tree.readText(EPOCH_FILE)) ?? '', EPOCH_FILE), ['source-date-epoch']);
  const epoch =
    typeof stated === 'number' ? stated : Number(await git.text(['log', '-1', '--format=%ct', tree.commit]));
  const finished = path.join(out, file);
  mkdirSync(out, { recursive: true });
  await withTemporaryFolder(async (folder) => {
    const [source, target] = [path.join(folder, 'archive.tar'), path.join(folder, file)];
    await git.bytes([...(await archiveArguments(git, tree.commit, file)), `--output=${source}`]);
    await runScript({ python: basePython() }, 'source_tarball.py', { source, target, epoch });
    renameSync(target, finished);
  }, out);
  return { provider: null, file, path: finished, sha256: await hashFile(finished) };
}

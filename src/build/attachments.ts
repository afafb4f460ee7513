import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { CommitTree } from '../git/tree.js';
import { isReleaseOf, parseArtifactNames } from '../packages/artifacts.js';
import { attachmentNamed, attachmentsOf } from '../packages/attachments.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { InputError } from '../support/errors.js';
import { hashFile, isFolder, withTemporaryFolder } from '../support/files.js';
import { run, shellLine } from '../support/process.js';
import { Report } from '../support/report.js';
import type { Ui } from '../support/ui.js';
import { fillPattern, someOf } from '../support/words.js';
import type { Artifact } from './build.js';
import type { Index } from './earlier-build.js';
import type { Target } from './edits.js';
import { withheldVariables } from './worker-environment.js';

export interface Gathering {
  tree: CommitTree;
  targets: readonly Target[];
  out: string;
  /** The files that were made elsewhere. */
  given: readonly string[];
  /** Where nothing is staged, only wheels have a place to go. */
  wheelsOnly?: boolean;
}

/** Every file below a folder that a user named, since a CI job's downloads come in one folder for each platform. */
export function filesFrom(folder: string | undefined): string[] {
  if (folder === undefined) return [];
  if (isFolder(folder)) return filesBelow(folder);
  throw new InputError('not-a-folder', `--from ${folder} is not a folder; name the one that holds the files`);
}

/** Copies the targets' files from elsewhere into a folder. A candidate needs none; a final version needs them all. */
export async function gatherAttachments(
  project: Project,
  { tree, targets, out, given, wheelsOnly = false }: Gathering,
  report: Report,
  ui: Ui,
): Promise<Artifact[]> {
  const { config } = project;
  const gathered = new Map<string, Artifact>();
  mkdirSync(out, { recursive: true });
  const take = async ({ id }: Package, source: string): Promise<void> => {
    const [file, sha256] = [path.basename(source), await hashFile(source)];
    const earlier = gathered.get(file)?.sha256;
    if (earlier === undefined) copyFileSync(source, path.join(out, file));
    else if (earlier !== sha256) report.error('attachments', file, 'is there twice, with other bytes; keep one');
    gathered.set(file, { provider: id, file, path: path.join(out, file), sha256 });
  };

  for (const { pkg, suffix } of targets) {
    const version = pkg.version + suffix;
    for (const attachment of attachmentsOf(config, pkg).filter(({ source }) => !source)) {
      const [name, command] = [fillPattern(attachment.name, { version }), attachment.command];
      if (!name.endsWith('.whl') && (wheelsOnly || suffix !== '')) {
        if (suffix === '') report.warn('attachments', name, 'is left out, since only a dist store could take it');
        continue;
      }
      const isMeant = (file: string): boolean => {
        const found = attachmentNamed(config, path.basename(file));
        return found?.of === attachment && isReleaseOf(found, pkg.packageName, version);
      };
      let files = given.filter(isMeant);
      for (const file of files) await take(pkg, file);
      if (files.length === 0 && command) {
        ui.info(`Running ${shellLine(command)} for ${pkg.id}`);
        await withTemporaryFolder(async (folder) => {
          await report.attempt('attachments', name, () => make(project, tree, { pkg, version, command }, folder));
          files = filesBelow(folder).filter(isMeant);
          for (const file of files) await take(pkg, file);
        });
      }
      if (files.length > 0) continue;
      if (suffix !== '') ui.info(`--from has no ${name}, so that candidate is only an sdist`);
      else if (command) report.error('attachments', name, `was not made by ${shellLine(command)}; check the config`);
      else report.error('attachments', name, `must go out with ${pkg.id}; pass --from with the folder that has it`);
    }
  }
  return [...gathered.values()];
}

/** A wheel that was given and is passed over may be meant to go out. */
export function warnOfUnused(given: readonly string[], gathered: readonly Artifact[], report: Report): void {
  const unused = given
    .map((file) => path.basename(file))
    .filter((name) => name.endsWith('.whl') && !gathered.some(({ file }) => file === name));
  if (unused.length === 0) return;
  const fix = 'check their versions, and build.attachments in the config';
  report.warn('attachments', '--from', `has wheels that do not go out: ${someOf(unused, 3)}; ${fix}`);
}

/** With nothing due, a wheel that the index lacks has come too late for its release. */
export async function warnOfLate(given: readonly string[], index: Index, report: Report): Promise<void> {
  for (const wheel of parseArtifactNames(given.map((file) => path.basename(file)))) {
    if (wheel.kind !== 'wheel' || (await index.counterpart(wheel))) continue;
    const fix = 'to add it to its release, run wavecut upload on its folder';
    report.warn('attachments', wheel.file, `is not on the index, and does not go out, since nothing is due; ${fix}`);
  }
}

async function make(
  { git }: Project,
  { commit }: CommitTree,
  { pkg, version, command }: { pkg: Package; version: string; command: readonly string[] },
  folder: string,
): Promise<void> {
  const [checkout, out] = [path.join(folder, 'checkout'), path.join(folder, 'out')];
  mkdirSync(out);
  await git.complete(commit);
  await git.bytes(['clone', '--quiet', '--shared', '--no-checkout', '--template=', '--', git.root, checkout]);
  await git.bytes(['-C', checkout, '-c', 'core.autocrlf=false', 'checkout', '--quiet', '--detach', commit]);
  const epoch = String(pkg.epoch ?? (await git.text(['log', '-1', '--format=%ct', commit])));
  const [program = '', ...words] = command.map((word) => fillPattern(word, { version, out }));
  await run(program, words, {
    cwd: path.join(checkout, pkg.dir),
    env: { ...withheldVariables(), SOURCE_DATE_EPOCH: epoch },
  });
}

function filesBelow(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name))
    .sort();
}

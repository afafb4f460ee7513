import path from 'node:path';
import { CommitTree } from '../git/tree.js';
import { sourceTarballNames } from '../packages/attachments.js';
import { loadSelected, type Selection } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { readLedger } from '../packages/tags/ledger.js';
import { packageTagName, Tags, waveTagName } from '../packages/tags/tags.js';
import { allEnded } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import { withTemporaryFolder } from '../support/files.js';
import type { Ui } from '../support/ui.js';
import { count, listOf, someOf } from '../support/words.js';
import { buildTargets, type Artifact, type BuildOptions, type BuildOutcome, type Target } from './build.js';
import { buildSourceTarball } from './source-tarball.js';

export interface BuildRequest {
  selection: Selection;
  ref?: string;
  dirty: boolean;
  suffix: string;
  /** With an rcN suffix, pass over the numbers that other commits have. */
  nextCandidate: boolean;
  includeReleased: boolean;
  /** With a date, the wave's source tarball is built too. */
  date?: string;
  sourceOnly: boolean;
}

export interface BuildPlan {
  tree: CommitTree;
  targets: Target[];
  released: Package[];
  sourceTarballs: string[];
}

/** Decides what `wavecut build` builds, and from which commit. */
export async function planBuild(project: Project, request: BuildRequest, ui: Ui): Promise<BuildPlan> {
  const { git, config } = project;
  const { date, suffix } = request;
  const tarballsOf = (packages: readonly Package[]): string[] =>
    date === undefined ? [] : sourceTarballNames(config, date, packages);

  const waveTag = date === undefined || request.dirty ? undefined : `refs/tags/${waveTagName(config, date)}`;
  const ref = request.ref ?? (waveTag && (await git.findCommit(waveTag)) ? waveTag : undefined);
  if (ref !== request.ref) ui.info(`Building from the tag ${waveTagName(config, date ?? '')}`);
  const tree = request.dirty ? await snapshot(project) : await CommitTree.at(git, ref ?? 'HEAD');
  if (request.sourceOnly) {
    const isOfWave = tarballsOf([]).length > 0;
    const sourceTarballs = tarballsOf(isOfWave ? [] : await loadSelected(project, request.selection, tree));
    if (sourceTarballs.length > 0) return { tree, targets: [], released: [], sourceTarballs };
    throw new InputError('no-source-tarball', 'a source tarball needs --date, and build.sourceTarball in the config');
  }

  const selected = await loadSelected(project, request.selection, tree);
  if (selected.length === 0) {
    throw new InputError('empty-selection', 'no package is ready; name some, or pass --include-not-ready-providers');
  }
  // A development or local build of a released version is a fair thing to want.
  const skipsReleased = !request.includeReleased && /^(rc\d+)?$/.test(suffix);
  const finalTags = selected.map((pkg) => packageTagName(config, pkg, pkg.version));
  const [tags, uncommitted] = await Promise.all([
    Tags.read(project, request.nextCandidate || !selected[0]?.conventions.listsVersions ? undefined : finalTags).then(
      (read) => readLedger(project, selected, undefined, read),
    ),
    ref === undefined && !request.dirty ? git.uncommittedFiles(selected.map(({ dir }) => dir)) : [],
  ]);
  if (uncommitted.length > 0) {
    const files = `${count(uncommitted.length, 'uncommitted change')} (${someOf(uncommitted, 3)})`;
    ui.warn(`building HEAD without ${files}; commit, or pass --dirty for a local trial`);
  }
  const released = selected.filter((pkg) => skipsReleased && tags.isReleased(pkg));
  if (released.length > 0) {
    const names = released.map(({ id, version }) => `${id} ${version}`).join(', ');
    ui.info(`Skipping what is already released (--include-released builds it): ${names}`);
  }
  const suffixOf = (pkg: Package): string => {
    const asked = /^rc(\d+)$/.exec(suffix)?.[1];
    if (!request.nextCandidate || asked === undefined) return suffix;
    return `rc${Math.max(Number(asked), tags.candidateFor(pkg, tree.commit))}`;
  };
  const due = selected.filter((pkg) => !released.includes(pkg));
  const targets = due.map((pkg) => ({ pkg, suffix: suffixOf(pkg) }));
  return { tree, targets, released, sourceTarballs: tarballsOf(due) };
}

export async function runBuild(
  project: Project,
  { tree, targets, sourceTarballs }: Omit<BuildPlan, 'released'>,
  options: Omit<BuildOptions, 'tree'>,
  ui: Ui,
): Promise<BuildOutcome> {
  if (sourceTarballs.length > 0 && (await tree.mentions('^[^#]*filter=lfs', '.gitattributes'))) {
    const fix = 'mark them export-ignore, or take those that a build needs out of LFS';
    ui.warn(`${listOf(sourceTarballs)} holds the files that .gitattributes puts in Git LFS only as pointers; ${fix}`);
  }
  const pack = async (file: string): Promise<Artifact> => {
    const artifact = await buildSourceTarball(project, tree, file, options.out);
    options.onBuilt?.(artifact.path);
    return artifact;
  };
  const [outcome, ...sources] = await allEnded([
    buildTargets(project, targets, { ...options, tree }, ui),
    ...sourceTarballs.map(pack),
  ]);
  return { ...outcome, artifacts: [...outcome.artifacts, ...sources] };
}

/** A commit of the working tree, on no branch, made without touching the user's index. */
async function snapshot({ git }: Project): Promise<CommitTree> {
  const head = await git.commitOf('HEAD');
  const date = await git.text(['log', '-1', '--format=%ct +0000', head]);
  return withTemporaryFolder(async (folder) => {
    const env: NodeJS.ProcessEnv = { GIT_INDEX_FILE: path.join(folder, 'index') };
    for (const role of ['GIT_AUTHOR', 'GIT_COMMITTER']) {
      Object.assign(env, { [`${role}_NAME`]: 'wavecut', [`${role}_EMAIL`]: '', [`${role}_DATE`]: date });
    }
    await git.bytes(['update-index', '-z', '--index-info'], {
      env,
      input: await git.bytes(['ls-files', '-z', '--stage']),
    });
    await git.bytes(['add', '--all'], { env });
    const tree = await git.text(['write-tree'], { env });
    const commit = ['commit-tree', '--no-gpg-sign', '-p', head, '-m', 'Uncommitted changes', tree];
    return new CommitTree(git, await git.text(commit, { env }));
  });
}

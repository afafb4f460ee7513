import type { Config } from '../../config/schema.js';
import { FolderStore } from '../../dist/folder-store.js';
import type { Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { archiveOf, archivesIn, parseArtifactNames, sourceTarballDate } from '../../packages/artifacts.js';
import type { Project } from '../../packages/project.js';
import { splitCandidate } from '../../python/versions.js';
import { unique } from '../../support/collections.js';
import { InputError } from '../../support/errors.js';
import { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { count } from '../../support/words.js';
import { runChecks } from '../../verify/run-checks.js';
import { checkClaims, checkNotDropped } from '../preflight/dropped.js';
import { checkStoreCredentials } from '../preflight/setup.js';
import { openStaged } from '../state/dist.js';
import { readWorld } from '../state/world.js';
import { assemble, compareWithStore } from './assemble.js';

export interface Staging {
  config: Config;
  store: Store;
  date: string;
  /** Where the signed files are. */
  folder: string;
  /** The archives with their signatures and checksums. */
  files: readonly string[];
  keys: string | undefined;
}

/** Checks what the staged folder will hold against the published KEYS, and returns the commit that makes it so. */
export async function checkStaging(
  staging: Staging,
  report: Report,
  { scratch, ui }: Access,
): Promise<() => Promise<void>> {
  const { config, store, date, keys } = staging;
  const files = unique([...staging.files, ...store.files]).sort();
  const folder = await assemble(store, staging.folder, files, scratch);
  const subject = {
    config,
    keys,
    location: store.location,
    folder,
    files,
    folders: store.folders,
    source: { missing: '' },
  };
  report.addAll(
    (await runChecks({ ...subject, demandCurrentKey: true }, ['files', 'checksum', 'signature'], ui)).findings,
  );
  return () => store.apply({ message: `Stage the wave of ${date}`, add: { folder, files: unstaged(staging) } });
}

export function stageSteps(staging: Staging, run: () => Promise<void>): Step[] {
  const items = unstaged(staging);
  const destination = staging.store.location;
  const description = `Stage ${count(items.length, 'file')} in ${destination}`;
  return items.length === 0 ? [] : [{ action: 'stage', description, items, destination, run }];
}

/** The plan of `wavecut stage`. */
export async function planStage(
  project: Project,
  request: { folder: string; date?: string; keys?: string },
  access: Access,
): Promise<Step[]> {
  const { config } = project;
  const { folder } = request;
  if (project.preset?.hasTagFolders) {
    throw new InputError('usage', 'only wavecut cut can stage these packages, since their folders have their rcN');
  }
  const archives = archivesIn(folder);
  const date = request.date ?? archives.map((file) => sourceTarballDate(config, file)).find(Boolean);
  if (date === undefined) throw new InputError('usage', "the wave's date is not known; pass --date YYYY-MM-DD");
  const files = new FolderStore(folder).files.filter((file) => archives.includes(archiveOf(file)));
  const staging = {
    config,
    date,
    folder,
    files,
    keys: request.keys ?? config.dist.keys,
    store: await openStaged(project, date, [], access),
  };

  const report = new Report();
  for (const { file, version } of parseArtifactNames(archives)) {
    if (splitCandidate(version).candidate === undefined) continue;
    report.error('files', file, 'is a candidate for the index; the files that are voted on are built with no suffix');
  }
  for (const file of archives.filter((archive) => (sourceTarballDate(config, archive) ?? date) !== date)) {
    report.error('files', file, `is not the source tarball of ${date}; check --date, or build it again`);
  }
  await checkNotDropped(project, parseArtifactNames(archives), { date }, report, access.ui);
  const commit = await project.git.commitOf('HEAD');
  await checkClaims(await readWorld(project, {}, access), parseArtifactNames(archives), { date, commit }, report);
  await compareWithStore(staging.store, folder, files, report);
  const steps = stageSteps(staging, await checkStaging(staging, report, access));
  if (steps.length > 0) checkStoreCredentials(staging.store, report, access.ui);
  report.settle(access.ui);
  return steps;
}

function unstaged({ files, store }: Staging): string[] {
  return files.filter((file) => !store.files.includes(file));
}

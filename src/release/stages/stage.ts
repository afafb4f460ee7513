import { copyFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Config } from '../../config/schema.js';
import { FolderStore } from '../../dist/folder-store.js';
import type { Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { archiveOf, archivesIn, parseArtifactNames, sourceTarballDate } from '../../packages/artifacts.js';
import { waveFolder } from '../../packages/folders.js';
import { splitCandidate } from '../../python/versions.js';
import { signArchives, signingStep, withCompanions } from '../../signing/sign.js';
import { unique } from '../../support/collections.js';
import { nextDate } from '../../support/dates.js';
import { removeTree } from '../../support/files.js';
import { valueIfThere } from '../../support/reading.js';
import { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { count, someOf } from '../../support/words.js';
import { runChecks } from '../../verify/run-checks.js';
import { openStaged } from '../state/dist.js';
import { assemble, compareWithStore } from './assemble.js';
import { finalFolder } from './build.js';
import { checkNotDropped } from './dropped.js';
import { dateOf, type Stage } from './run.js';
import { checkStoreCredentials } from './setup.js';

interface Staging {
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
async function checkStaging(staging: Staging, report: Report, { scratch, ui }: Access): Promise<() => Promise<void>> {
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

function stageSteps(staging: Staging, run: () => Promise<void>): Step[] {
  const items = unstaged(staging);
  const destination = staging.store.location;
  const description = `Stage ${count(items.length, 'file')} in ${destination}`;
  return items.length === 0 ? [] : [{ action: 'stage', description, items, destination, run }];
}

/** Signs and stages what the store lacks of a new wave. */
export const signAndStage: Stage = async (run) => {
  const { world, cut, options, report, access } = run;
  const { project } = world;
  const { config } = project;
  const [date, built, { signer }] = [dateOf(run), finalFolder(run), cut];
  const store = await report.attempt('dist', 'dist.dev', () => valueIfThere(world.dist)?.staged(date, cut.members));
  cut.staged = store?.location;
  if (!store || !signer) return [];
  const archives = run.files.final.map((file) => path.basename(file));
  const way = `; cut the commit that staged it, or end that wave with wavecut cancel --date ${date}`;
  await compareWithStore(store, built, archives, report, way);
  const strays = store.files.filter((file) => !archives.includes(archiveOf(file)));
  if (strays.length > 0) {
    const fix = `name the same packages, or use --date ${nextDate(date)}`;
    report.error('dist', store.location, `holds files of another wave (${someOf(strays, 3)}); ${fix}`);
  }

  const unsigned = archives.filter((archive) => !withCompanions(archive).every((file) => store.files.includes(file)));
  const folder = waveFolder(project, date, 'signed');
  const staging = {
    config,
    store,
    date,
    folder,
    keys: options.keys ?? config.dist.keys,
    files: unsigned.flatMap(withCompanions),
  };
  if (unsigned.length === 0) {
    await checkStaging(staging, report, access);
    return [];
  }
  checkStoreCredentials(store, report, access.ui);
  const sign = async (): Promise<void> => {
    removeTree(folder);
    mkdirSync(folder, { recursive: true });
    for (const archive of unsigned) copyFileSync(path.join(built, archive), path.join(folder, archive));
    await signArchives(folder, unsigned, signer, access.ui);
  };
  const stage = async (): Promise<void> => {
    const signatures = new Report();
    const commit = await checkStaging(staging, signatures, access);
    signatures.settle(access.ui);
    await commit();
  };
  return [signingStep(unsigned, signer, sign), ...stageSteps(staging, stage)];
};

/** Stages a folder of signed files. */
export const stageFolder: Stage = async (run) => {
  const { world, options, report, access } = run;
  const { project } = world;
  const { config } = project;
  const [date, folder = '', keys = config.dist.keys] = [dateOf(run), options.folder, options.keys];
  const archives = archivesIn(folder);
  const files = new FolderStore(folder).files.filter((file) => archives.includes(archiveOf(file)));
  const staging = { config, date, folder, files, keys, store: await openStaged(project, date, [], access) };
  for (const { file, version } of parseArtifactNames(archives)) {
    if (splitCandidate(version).candidate === undefined) continue;
    report.error('files', file, 'is a candidate for the index; the files that are voted on are built with no suffix');
  }
  for (const file of archives.filter((archive) => (sourceTarballDate(config, archive) ?? date) !== date)) {
    report.error('files', file, `is not the source tarball of ${date}; check --date, or build it again`);
  }
  run.files.final = archives.map((file) => path.join(folder, file));
  checkNotDropped(run, parseArtifactNames(archives));
  await compareWithStore(staging.store, folder, files, report);
  const steps = stageSteps(staging, await checkStaging(staging, report, access));
  if (steps.length > 0) checkStoreCredentials(staging.store, report, access.ui);
  return steps;
};

function unstaged({ files, store }: Staging): string[] {
  return files.filter((file) => !store.files.includes(file));
}

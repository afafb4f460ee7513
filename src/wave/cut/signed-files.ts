import { copyFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Access } from '../../dist/open.js';
import type { Store } from '../../dist/store.js';
import { archiveOf } from '../../packages/artifacts.js';
import { waveFolder } from '../../packages/folders.js';
import type { Project } from '../../packages/project.js';
import { signArchives, signingStep, withCompanions } from '../../signing/sign.js';
import type { Signer } from '../../signing/signer.js';
import { nextDate } from '../../support/dates.js';
import { removeTree } from '../../support/files.js';
import { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import { someOf } from '../../support/words.js';
import { checkStoreCredentials } from '../preflight/setup.js';
import { compareWithStore } from '../steps/assemble.js';
import { checkStaging, stageSteps } from '../steps/stage.js';

interface Built {
  store: Store;
  date: string;
  /** Where the unsigned archives are. */
  built: string;
  archives: readonly string[];
  signer: Signer;
  keys: string | undefined;
}

/** The steps of `cut` that sign and stage what the store lacks. */
export async function planSignAndStage(project: Project, wave: Built, report: Report, access: Access): Promise<Step[]> {
  const { store, date, built, archives, signer, keys } = wave;
  const { ui } = access;
  await compareWithStore(
    store,
    built,
    archives,
    report,
    `; cut the commit that staged it, or end that wave with wavecut cancel --date ${date}`,
  );
  const strays = store.files.filter((file) => !archives.includes(archiveOf(file)));
  if (strays.length > 0) {
    report.error(
      'dist',
      store.location,
      `holds files of another wave (${someOf(strays, 3)}); name the same packages, or use --date ${nextDate(date)}`,
    );
  }

  const unstaged = archives.filter((archive) => !withCompanions(archive).every((file) => store.files.includes(file)));
  const folder = waveFolder(project, date, 'signed');
  const staging = { config: project.config, store, date, folder, keys, files: unstaged.flatMap(withCompanions) };
  if (unstaged.length === 0) {
    await checkStaging(staging, report, access);
    return [];
  }
  checkStoreCredentials(store, report, ui);

  const sign = async (): Promise<void> => {
    removeTree(folder);
    mkdirSync(folder, { recursive: true });
    for (const archive of unstaged) copyFileSync(path.join(built, archive), path.join(folder, archive));
    await signArchives(folder, unstaged, signer, ui);
  };
  const stage = async (): Promise<void> => {
    const signatures = new Report();
    const commit = await checkStaging(staging, signatures, access);
    signatures.settle(ui);
    await commit();
  };
  return [signingStep(unstaged, signer, sign), ...stageSteps(staging, stage)];
}

import { checkInputs } from '../../build/ignored-inputs.js';
import type { Tree } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import { preparedDate, preparedDateFile } from '../../packages/prepared-date.js';
import type { Project } from '../../packages/project.js';
import { cancellationOf } from '../../packages/tags/records.js';
import { waveTagName, type Tags } from '../../packages/tags/tags.js';
import { lastWaveDate } from '../../packages/tags/wave.js';
import { isFarAhead, isoDate } from '../../support/dates.js';
import type { Report } from '../../support/report.js';
import { count, someOf } from '../../support/words.js';
import { unloggedCommits } from '../state/unlogged.js';

interface Prepared {
  date: string;
  ref?: string;
  tree: Tree;
  packages: readonly Package[];
  tags: Tags;
}

/** Looks for signs that the commit is not the one that the release manager means to cut. */
export async function checkPreparation(
  project: Project,
  { date, ref, tree, packages, tags }: Prepared,
  report: Report,
): Promise<void> {
  const { config } = project;
  // The whole manifest goes into the sdist, and so far only its head has been parsed.
  for (const pkg of packages) {
    await report.attempt('manifest', pkg.paths.manifest ?? pkg.dir, () => pkg.manifest);
  }
  await checkInputs(project, tree, packages, report);
  const prepared = await preparedDate(config, tree);
  if (
    prepared !== undefined &&
    prepared !== date &&
    !tags.get(waveTagName(config, prepared)) &&
    !cancellationOf(tags, prepared)
  ) {
    report.warn('date', preparedDateFile(config), `says that this wave was prepared for ${prepared}, not ${date}`);
  }
  const last = lastWaveDate(tags);
  const forGood = "a wave's tag stays for good, so check --date";
  if (isFarAhead(date)) report.warn('date', date, `is far ahead of today, ${isoDate(new Date())}; ${forGood}`);
  if (last !== undefined && date < last) report.warn('date', date, `is before the last wave, of ${last}; ${forGood}`);
  if (ref === undefined) await checkCommit(project, { packages, tags }, report);
}

export async function checkCommit(
  project: Project,
  { packages, tags }: Pick<Prepared, 'packages' | 'tags'>,
  report: Report,
): Promise<void> {
  const { git } = project;
  const edited = (await git.uncommittedFiles(packages.map(({ dir }) => dir))).filter(
    (file) => !file.startsWith('dist/'),
  );
  if (edited.length > 0) {
    report.warn(
      'commit',
      'HEAD',
      `lacks ${count(edited.length, 'uncommitted change')}, which will not be released: ${someOf(edited, 3)}`,
    );
  }
  const logging = packages.filter(({ versionSource }) => !versionSource.isTag);
  const unlogged = (await unloggedCommits(project, logging, tags)).map(({ id, commits }) => `${id} (${commits})`);
  if (unlogged.length > 0) {
    report.warn(
      'changelog',
      'HEAD',
      `has commits that are newer than their changelog: ${someOf(unlogged)}; wavecut prepare adds them`,
    );
  }
}

import { preparedDate, preparedDateFile } from '../../repo/prepared-date.js';
import type { Project } from '../../repo/project.js';
import type { Provider } from '../../repo/provider.js';
import { lastWaveDate } from '../../repo/tagged-wave.js';
import { waveTagName, type Tags } from '../../repo/tags.js';
import type { Tree } from '../../repo/tree.js';
import { cancellationOf } from '../../repo/wave-records.js';
import { isFarAhead, isoDate } from '../../support/dates.js';
import type { Report } from '../../support/report.js';
import { count, someOf } from '../../support/words.js';
import { unloggedCommits } from '../state/unlogged.js';

interface Prepared {
  date: string;
  ref?: string;
  tree: Tree;
  providers: readonly Provider[];
  tags: Tags;
}

/** Looks for signs that the commit is not the one that the release manager means to cut. */
export async function checkPreparation(
  project: Project,
  { date, ref, tree, providers, tags }: Prepared,
  report: Report,
): Promise<void> {
  const { config, git } = project;
  // The whole provider.yaml goes into the sdist, and so far only its head has been parsed.
  for (const provider of providers) {
    await report.attempt('manifest', provider.paths.manifest ?? provider.dir, () => provider.manifest);
  }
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
  if (ref !== undefined) return;

  const edited = (await git.uncommittedFiles(providers.map(({ dir }) => dir))).filter(
    (file) => !file.startsWith('dist/'),
  );
  if (edited.length > 0) {
    report.warn(
      'commit',
      'HEAD',
      `lacks ${count(edited.length, 'uncommitted change')}, which will not be released: ${someOf(edited, 3)}`,
    );
  }
  const unlogged = (await unloggedCommits(project, providers, tags)).map(({ id, commits }) => `${id} (${commits})`);
  if (unlogged.length > 0) {
    report.warn(
      'changelog',
      'HEAD',
      `has commits that are newer than their changelog: ${someOf(unlogged)}; wavecut prepare adds them`,
    );
  }
}

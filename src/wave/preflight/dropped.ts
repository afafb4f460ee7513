import type { ArtifactName } from '../../build/artifacts.js';
import type { Project } from '../../repo/project.js';
import { byPackageName } from '../../repo/provider.js';
import { loadProviders } from '../../repo/providers.js';
import { Remote } from '../../repo/remote.js';
import { refuseCancelled } from '../../repo/tagged-wave.js';
import { Tags } from '../../repo/tags.js';
import { isAbout, recordsOf, type WaveRecord } from '../../repo/wave-records.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';

/**
 * A folder of files knows nothing of what was decided since it was built. With a date, the files are for that wave;
 * without, for the wave of their newest candidate. The names of the records suffice, so those of the remote count too.
 */
export async function checkNotDropped(
  project: Project,
  artifacts: readonly ArtifactName[],
  { date }: { date?: string },
  report: Report,
  ui: Ui,
): Promise<void> {
  if (artifacts.length === 0 && date === undefined) return;
  const remote = await takeReading(() => Remote.find(project, undefined, ui));
  if (remote.state === 'unknown') {
    report.warn(
      'wave',
      'git',
      `only this clone's tags say whether these files were withdrawn: ${remote.cause.message}`,
    );
  }
  const local = await Tags.read(project);
  const tags = valueIfThere(remote)?.namesBeside(project.config, local) ?? local;
  refuseCancelled(tags, date);
  const records = recordsOf(tags, date);
  const providers = byPackageName(records.length > 0 ? await loadProviders(project) : []);
  for (const { file, name, version } of artifacts) {
    const provider = providers.get(name);
    const newest = provider && tags.candidates(provider, version)[0];
    const isOfNewest = ({ waveDate, decision, subject, commit }: WaveRecord): boolean =>
      commit === newest?.commit &&
      (decision === 'cancelled'
        ? tags.waves().find((wave) => wave.commit === commit)?.waveDate === waveDate
        : subject.endsWith(`-rc${newest.candidate}`));
    const record = records.find(
      (one) =>
        provider && (one.decision === 'cancelled' || isAbout(one, provider)) && (date !== undefined || isOfNewest(one)),
    );
    if (!record) continue;
    const fix = `take it out of the folder${date === undefined ? ', or pass --without-vote' : ''}`;
    report.error('wave', file, `was ${record.decision}, as ${record.name} says; ${fix}`);
  }
}

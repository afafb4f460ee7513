import type { ArtifactName } from '../../packages/artifacts.js';
import { byPackageName } from '../../packages/package.js';
import { isAbout, recordsOf, type WaveRecord } from '../../packages/tags/records.js';
import { refuseCancelled } from '../../packages/tags/wave.js';
import { valueIfThere } from '../../support/reading.js';
import type { Run } from './run.js';

/**
 * A folder of files knows nothing of what was decided since it was built. With a date, the files are for that wave;
 * without, for the wave of their newest candidate. The names of the records suffice, so those of the remote count too.
 */
export function checkNotDropped({ world, all, facts, wave, report }: Run, artifacts: readonly ArtifactName[]): void {
  const date = wave?.date;
  if (artifacts.length === 0 && date === undefined) return;
  if (facts.remoteFault !== undefined) {
    report.warn('wave', 'git', `only this clone's tags say whether these files were withdrawn: ${facts.remoteFault}`);
  }
  const tags = valueIfThere(world.remote)?.namesBeside(world.project.config, world.tags) ?? world.tags;
  refuseCancelled(tags, date);
  const [records, packages] = [recordsOf(tags, date), byPackageName(all)];
  for (const { file, name, version } of artifacts) {
    const pkg = packages.get(name);
    const newest = pkg && tags.candidates(pkg, version)[0];
    const isOfNewest = ({ waveDate, decision, subject, commit }: WaveRecord): boolean =>
      commit === newest?.commit &&
      (decision === 'cancelled'
        ? tags.waves().find((wave) => wave.commit === commit)?.waveDate === waveDate
        : subject.endsWith(`-rc${newest.candidate}`));
    const record = records.find(
      (one) => pkg && (one.decision === 'cancelled' || isAbout(one, pkg)) && (date !== undefined || isOfNewest(one)),
    );
    if (!record) continue;
    const fix = `take it out of the folder${date === undefined ? ', or pass --without-vote' : ''}`;
    report.error('wave', file, `was ${record.decision}, as ${record.name} says; ${fix}`);
  }
}

import { CommitTree } from '../../git/tree.js';
import type { ArtifactName } from '../../packages/artifacts.js';
import { loadPackages } from '../../packages/load.js';
import { byPackageName } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { isAbout, recordsOf, type WaveRecord } from '../../packages/tags/records.js';
import { Remote } from '../../packages/tags/remote.js';
import { Tags, waveTagName } from '../../packages/tags/tags.js';
import { refuseCancelled } from '../../packages/tags/wave.js';
import { normalizeName } from '../../python/requirements.js';
import { splitCandidate } from '../../python/versions.js';
import { known, takeReading, valueIfThere } from '../../support/reading.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';
import { claimsOn } from '../state/claims.js';
import { readRecentWaves } from '../state/wave-state.js';
import type { World } from '../state/world.js';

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
  const packages = byPackageName(records.length > 0 ? await loadPackages(project) : []);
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

/** The single steps start a wave too, and may no more than `cut` void an open vote or bring back what was turned down. */
export async function checkClaims(
  world: World,
  artifacts: readonly ArtifactName[],
  { date, commit }: { date?: string; commit: string },
  report: Report,
): Promise<void> {
  const { project, tags } = world;
  if (artifacts.length === 0 || tags.waves().length === 0 || tags.get(waveTagName(project.config, date ?? ''))) return;
  const all = await loadPackages(project, new CommitTree(project.git, commit));
  const others = (await readRecentWaves(world, all))
    .flatMap((reading) => known(reading) ?? [])
    .filter(({ tagged }) => tagged);
  const going = all.filter((pkg) =>
    artifacts.some(
      ({ name, version }) =>
        name === normalizeName(pkg.packageName) && [version, splitCandidate(version).base].includes(pkg.version),
    ),
  );
  for (const [{ id }, claim] of await claimsOn(world, others, going, commit)) {
    const fix =
      claim.kind === 'open'
        ? `first run wavecut cancel --date ${claim.date} ${id}`
        : `commit its fix, or name it to wavecut cut`;
    const severity = claim.kind === 'unchanged' ? 'warning' : 'error';
    report.add({ check: 'wave', severity, file: id, message: `${claim.reason}; take it out of the folder, or ${fix}` });
  }
}

import pLimit from 'p-limit';
import type { Config } from '../../config/schema.js';
import type { Store } from '../../dist/store.js';
import { archiveOf, parseArtifactNames } from '../../packages/artifacts.js';
import { isSigned } from '../../packages/attachments.js';
import type { Package } from '../../packages/package.js';
import { cancellationOf, isAbout, recordsOf } from '../../packages/tags/records.js';
import type { Tags } from '../../packages/tags/tags.js';
import { candidateTagsOf, findWave, type TaggedWave } from '../../packages/tags/wave.js';
import type { PublishedFile } from '../../pypi/index-view.js';
import { normalizeName } from '../../python/requirements.js';
import { normalizeVersion } from '../../python/versions.js';
import { groupBy } from '../../support/collections.js';
import type { WavecutError } from '../../support/errors.js';
import { takeReading, valueIfThere, type Reading } from '../../support/reading.js';
import { filesOf, nextCandidates } from './dist.js';
import { standingsOf, type Progress, type Standing } from './standing.js';
import { isShared, type World } from './world.js';

export type Phase = 'staging' | 'voting' | 'releasing' | 'released' | 'cancelled';

/** How far a wave has come. Every command asks this, so that no two disagree. */
export interface WaveState {
  date: string;
  phase: Phase;
  /** None while `cut` has not come as far as the tags. */
  tagged?: TaggedWave;
  /** None where there is no dist store, or it could not be read. */
  staged?: Store;
  standings: Standing[];
  /** What could not be read. With any, the rest is the best guess: fit to be shown, and not to act on. */
  doubts: WavecutError[];
}

/** `providers` put names to the staged files of a wave that has no tag. */
export async function readWaveState(world: World, date: string, packages: readonly Package[]): Promise<WaveState> {
  const { project, tags, index, dist } = world;
  const doubts: WavecutError[] = [];
  const note = <Value>(reading: Reading<Value>): Value | undefined => {
    if (reading.state === 'unknown') doubts.push(reading.cause);
    return valueIfThere(reading);
  };
  const tagged = await findWave(project, date, tags);
  const isCut = isShared(world, tagged?.tag);
  const [store, view] = [note(dist), note(index)];
  const staged = note(
    await takeReading(() => {
      if (isCut && store?.released.exists === false) store.requireDev();
      return store?.staged(date, tagged?.candidates ?? nextCandidates(packages, tags));
    }),
  );
  const published = async ({ packageName }: Package): Promise<PublishedFile[] | undefined> =>
    view && note(await view.reading(packageName));

  const standings = tagged
    ? await standingsOf(tagged, {
        config: project.config,
        tags,
        staged,
        released: staged && store?.released,
        published,
        isCut,
      })
    : stagedStandings(tags, date, staged, packages);
  const having = (...kinds: Progress[]): Standing[] => standings.filter(({ progress }) => kinds.includes(progress));
  const isWaiting = having('waiting', 'unstaged').length > 0;
  const isOut = ({ pkg }: Standing): boolean => isShared(world, tags.of(pkg, pkg.version));

  let phase: Phase;
  if (cancellationOf(tags, date)) phase = 'cancelled';
  else if (!tagged) phase = isWaiting || standings.length === 0 ? 'staging' : 'cancelled';
  else if (having('begun').length > 0) phase = 'releasing';
  else if (having('released').length > 0) {
    phase = !isWaiting && having('released').every(isOut) ? 'released' : 'releasing';
  } else if (!isWaiting) phase = 'cancelled';
  else if (tagged.excluded.length > 0) phase = 'releasing';
  else phase = isCut ? 'voting' : 'staging';
  return { date, phase, tagged, staged, standings, doubts };
}

/**
 * The waves that may still matter, newest first: those with a staged folder, and those with a candidate that has
 * neither gone out nor been replaced. The others are passed over by their tags alone, since there may be hundreds.
 */
export async function readRecentWaves(world: World, packages: readonly Package[]): Promise<Reading<WaveState>[]> {
  const { project, tags, dist } = world;
  const pending = new Set(
    [...groupBy(tags.allCandidates(), ({ final }) => final)].flatMap(([final, candidates]) =>
      isShared(world, tags.get(final)) ? [] : (candidates.sort((a, b) => b.candidate - a.candidate)[0]?.name ?? []),
    ),
  );
  const waves = tags.waves();
  const candidates = await candidateTagsOf(project, waves, tags);
  const stagedDates = valueIfThere(dist)?.stagedDates ?? [];
  const tagged = waves.filter(
    ({ name, waveDate }) =>
      stagedDates.includes(waveDate) || candidates.get(name)?.names.some((tag) => pending.has(tag) || !tags.get(tag)),
  );
  const untagged = stagedDates.filter((date) => !waves.some(({ waveDate }) => waveDate === date)).reverse();
  const dates = [...tagged.map(({ waveDate }) => waveDate), ...untagged];
  return pLimit(4).map(dates, (date) => takeReading(() => readWaveState(world, date, packages)));
}

export function isOpen({ phase, standings }: WaveState): boolean {
  return phase !== 'released' && phase !== 'cancelled' && standings.length > 0;
}

/** For whoever acts on a state. */
export function certain(state: WaveState): WaveState {
  if (state.doubts[0]) throw state.doubts[0];
  return state;
}

/** The staged files of some members, or of the whole wave. What is no part of a release is somebody else's to remove. */
export function filesToUnstage(
  config: Config,
  { staged }: WaveState,
  members: readonly Standing[] | undefined,
): string[] {
  if (!staged) return [];
  if (!members) return staged.files.filter((file) => isSigned(config, archiveOf(file)));
  return filesOf(
    config,
    staged,
    members.map(({ pkg }) => pkg),
  );
}

function stagedStandings(
  tags: Tags,
  date: string,
  staged: Store | undefined,
  packages: readonly Package[],
): Standing[] {
  const files = parseArtifactNames(staged?.files.map(archiveOf) ?? []);
  const records = recordsOf(tags, date);
  return packages.flatMap((current): Standing[] => {
    const version = files.find(({ name }) => name === normalizeName(current.packageName))?.version;
    const isNamed = records.some((record) => isAbout(record, current));
    if (version === undefined && !isNamed) return [];
    const isCurrent = version === undefined || version === normalizeVersion(current.version);
    const pkg = isCurrent ? current : { ...current, version };
    if (isNamed || cancellationOf(tags, date)) return [{ pkg, progress: 'withdrawn' }];
    return [{ pkg, progress: tags.isReleased(pkg) ? 'superseded' : 'waiting' }];
  });
}

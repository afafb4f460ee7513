import type { Package } from '../../packages/package.js';
import { preparedDate, preparedDateFile } from '../../packages/prepared-date.js';
import { cancellationOf } from '../../packages/tags/records.js';
import { packageTagName, waveTagName } from '../../packages/tags/tags.js';
import { candidateVersion, lastWaveDate } from '../../packages/tags/wave.js';
import { isFarAhead, isoDate } from '../../support/dates.js';
import { valueIfThere } from '../../support/reading.js';
import type { StandingFacts, WaveFacts } from '../model.js';
import { filesOf } from '../state/dist.js';
import { newerCandidate } from '../state/standing.js';
import type { Scope } from './scope.js';

export async function waveFactsOf(
  { world, tree, flow }: Scope,
  { date, state }: NonNullable<Scope['wave']>,
): Promise<WaveFacts> {
  const { project, tags } = world;
  const { config } = project;
  const [tag, tagged, remote] = [waveTagName(config, date), state?.tagged, valueIfThere(world.remote)];
  const candidates = (tagged?.candidates ?? []).map((member) => ({
    name: packageTagName(config, member.pkg, candidateVersion(member)),
    id: member.pkg.id,
  }));
  const prepared = flow === 'cut' ? await preparedDate(config, tree) : undefined;
  const isUnused =
    prepared && prepared !== date && !tags.get(waveTagName(config, prepared)) && !cancellationOf(tags, prepared);
  return {
    date,
    tag,
    tagged: tagged && {
      commit: tagged.tag.commit,
      hasExclusions: tagged.excluded.length > 0,
      members: tagged.members.map(({ pkg }) => pkg.id),
    },
    remoteTags: [{ name: tag }, ...candidates].map((one) => ({ ...one, commit: remote?.commitOfTag(one.name) })),
    prepared: isUnused ? { date: prepared, file: preparedDateFile(config) } : undefined,
    lastDate: lastWaveDate(tags),
    today: isoDate(new Date()),
    isFarAhead: isFarAhead(date),
  };
}

export function standingOf({ world, tree, wave }: Scope, pkg: Package): StandingFacts | undefined {
  const { project, tags, dist } = world;
  const { standings = [], staged, tagged } = wave?.state ?? {};
  const standing = standings.find((one) => one.pkg.id === pkg.id);
  if (!standing) return undefined;
  const { progress, candidate, isYanked } = standing;
  if (candidate === undefined || tagged?.tag.commit !== tree.commit) {
    return { progress: tagged && progress !== 'withdrawn' ? 'waiting' : progress };
  }
  const stores = [staged, valueIfThere(dist)?.released].flatMap((store) => store ?? []);
  const newer = progress === 'released' ? undefined : newerCandidate({ pkg, candidate }, tags);
  return {
    progress,
    candidate: candidateVersion({ pkg, candidate }),
    isYanked,
    newer: newer && { version: newer.version, commit: newer.commit },
    isPruned:
      progress === 'released' && staged && stores.every((store) => filesOf(project.config, store, [pkg]).length === 0),
  };
}

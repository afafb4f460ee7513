import { candidateVersion, findMembers, type TaggedWave, type WaveMember } from '../../packages/tags/wave.js';
import { InputError } from '../../support/errors.js';
import { known } from '../../support/reading.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { filesOf } from '../state/dist.js';
import { newerCandidate, type Standing } from '../state/standing.js';
import type { WaveState } from '../state/wave-state.js';
import type { World } from '../state/world.js';
import type { Decided } from '../steps/record.js';

export interface Choice {
  exclude: readonly string[];
  /** Providers that were left out before, or whose candidate is yanked, and that go out after all. */
  include: readonly string[];
}

export interface Split {
  going: WaveMember[];
  staying: WaveMember[];
  /** The exclusions that every clone must learn of before anything goes out. */
  decisions: Decided[];
}

/** Which members go out, and which stay behind. One that was released and has been superseded since is in neither. */
export function splitMembers(
  { project, tags, dist }: World,
  wave: TaggedWave,
  { standings, staged }: WaveState,
  choice: Choice,
  report: Report,
  ui: Ui,
): Split {
  const [excluded, included] = [findMembers(project, wave, choice.exclude), findMembers(project, wave, choice.include)];
  const both = excluded.find((member) => included.includes(member));
  if (both) throw new InputError('usage', `${both.pkg.id} is named by both --exclude and --include; keep one`);
  const stores = [staged, known(dist)?.released].filter((store) => store !== undefined);
  const split: Split = { going: [], staying: [], decisions: [] };
  const standingOf = (member: WaveMember): Standing | undefined => standings.find(({ pkg }) => pkg === member.pkg);

  for (const member of wave.candidates) {
    const { pkg } = member;
    const { id, version } = pkg;
    const { progress, isYanked } = standingOf(member) ?? {};
    const isIncluded = included.includes(member);
    if (progress === 'withdrawn') {
      if (isIncluded) {
        report.error('exclude', id, `was withdrawn from this wave; give it a new one with wavecut cut ${id}`);
      }
      ui.info(`${id} was withdrawn from this wave, and stays out`);
      split.staying.push(member);
    } else if (excluded.includes(member) || (progress === 'left-out' && !isIncluded)) {
      if (progress === 'begun' || progress === 'released') {
        report.error('exclude', id, `${version} has gone out already, so it cannot be excluded; release a new version`);
      }
      if (!excluded.includes(member)) {
        ui.info(`${id} was left out when this wave was released, and stays out; --include ${id} releases it`);
      }
      if (progress !== 'left-out' || wave.excluded.includes(member)) {
        split.decisions.push({ date: wave.date, commit: wave.tag.commit, decision: 'excluded', member });
      }
      split.staying.push(member);
    } else if (
      progress !== 'released' ||
      !staged ||
      stores.some((store) => filesOf(project.config, store, [pkg]).length > 0)
    ) {
      const newer = progress === 'released' ? undefined : newerCandidate(member, tags);
      if (newer) {
        const values = `this wave: ${candidateVersion(member)} on ${wave.tag.commit}\nnewer:     ${newer.version} on ${newer.commit}`;
        const fix = `release its wave, and pass --exclude ${id} for this one`;
        report.error('candidate', id, `has a newer candidate; ${fix}\n${values}`);
      }
      if (isYanked && !isIncluded) {
        const fix = `pass --exclude ${id}, or --include ${id} to release it all the same`;
        report.error('candidate', id, `${candidateVersion(member)} is yanked on the index; ${fix}`);
      }
      split.going.push(member);
    }
  }
  if (split.staying.length === wave.candidates.length) {
    const cause = 'every package is excluded, so there is nothing to release';
    throw new InputError('empty-selection', `${cause}; wavecut cancel --date ${wave.date} ends the wave`);
  }

  // An index takes files one by one, so it cannot show what an older wavecut, which kept no record, meant to leave out.
  const waiting = split.going.filter((one) => standingOf(one)?.progress === 'waiting').map(({ pkg }) => pkg.id);
  if (waiting.length > 0 && wave.excluded.length === 0 && standings.some(({ progress }) => progress === 'begun')) {
    const message = `was begun, but not yet for ${someOf(waiting)}; pass any --exclude of that run again`;
    report.warn('exclude', wave.tag.name, message);
  }
  return split;
}

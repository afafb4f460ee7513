import { isReleaseOf } from '../../build/artifacts.js';
import type { IndexView } from '../../pypi/index-view.js';
import type { Project } from '../../repo/project.js';
import { findProvider } from '../../repo/providers.js';
import { candidateVersion, type TaggedWave, type WaveMember } from '../../repo/tagged-wave.js';
import type { Tags, VersionTag } from '../../repo/tags.js';
import { InputError, mapInputs } from '../../support/errors.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import type { Promotion } from '../steps/promote.js';

export interface Choice {
  exclude: readonly string[];
  /** Providers that an earlier release of this wave left out, and that go out after all. */
  include: readonly string[];
}

export interface Split {
  going: WaveMember[];
  staying: WaveMember[];
}

type Progress = 'waiting' | 'left-out' | 'begun' | 'tagged';

interface Evidence {
  wave: TaggedWave;
  tags: Tags;
  promotion: Promotion | undefined;
  view: IndexView | undefined;
}

/** Which members go out, and which stay behind. One that was released and has been superseded since is in neither. */
export async function splitMembers(
  project: Project,
  evidence: Evidence,
  choice: Choice,
  report: Report,
  ui: Ui,
): Promise<Split> {
  const { wave, tags, promotion } = evidence;
  const named = (names: readonly string[]): WaveMember[] =>
    mapInputs(names, (name) => {
      const provider = findProvider(project, wave.allProviders, name);
      const member = wave.members.find((one) => one.provider === provider);
      if (member) return member;
      throw new InputError(
        'unknown-provider',
        `${provider.id} is not in the wave of ${wave.date}; see wavecut status --date ${wave.date}`,
      );
    });
  const [excluded, included] = [named(choice.exclude), named(choice.include)];
  const progress = await progressOf(evidence);

  const split: Split = { going: [], staying: [] };
  for (const [member, state] of progress) {
    const { provider } = member;
    const { id, version } = provider;
    if (excluded.includes(member)) {
      if (state === 'begun' || state === 'tagged') {
        report.error('exclude', id, `${version} has gone out already, so it cannot be excluded; release a new version`);
      }
      split.staying.push(member);
    } else if (state === 'left-out' && !included.includes(member)) {
      ui.info(`${id} was left out when this wave was released, and stays out; --include ${id} releases it`);
      split.staying.push(member);
    } else if (state !== 'tagged' || !promotion || promotion.isStaged(provider) || promotion.isPromoted(provider)) {
      const newer = state === 'tagged' ? undefined : newerCandidate(member, wave, tags);
      if (newer) {
        const values = `this wave: ${candidateVersion(member)} on ${wave.tag.commit}\nnewer:     ${newer.version} on ${newer.commit}`;
        report.error(
          'candidate',
          id,
          `has a newer candidate; release its wave, and pass --exclude ${id} for this one\n${values}`,
        );
      }
      split.going.push(member);
    }
  }
  if (split.staying.length === wave.members.length) {
    throw new InputError('empty-selection', 'every provider is excluded, so there is nothing to release');
  }

  // An index takes files one by one, so it cannot show what an interrupted run meant to leave out.
  const waiting = split.going.filter((member) => progress.get(member) === 'waiting').map(({ provider }) => provider.id);
  if (waiting.length > 0 && [...progress.values()].includes('begun')) {
    report.warn(
      'exclude',
      wave.tag.name,
      `was begun, but not yet for ${someOf(waiting)}; pass any --exclude of that run again`,
    );
  }
  return split;
}

/**
 * How far each member's release has come. A release promotes or tags all its providers at once. One that is still
 * waiting after that was excluded, and a rerun that forgets --exclude must not publish it.
 */
export async function progressOf({ wave, tags, promotion, view }: Evidence): Promise<Map<WaveMember, Progress>> {
  const read = async (member: WaveMember): Promise<[WaveMember, Progress]> => {
    const { provider } = member;
    if (tags.of(provider, provider.version)?.commit === wave.tag.commit) return [member, 'tagged'];
    // Whatever is published under this version belongs to the later wave.
    if (newerCandidate(member, wave, tags)) return [member, 'waiting'];
    const published = (await view?.filesOf(provider.packageName)) ?? [];
    const isUploaded = published.some((file) => isReleaseOf(file, provider.packageName, provider.version));
    return [member, isUploaded || promotion?.isPromoted(provider) ? 'begun' : 'waiting'];
  };
  const members = await Promise.all(wave.members.map(read));
  const isSettled = members.some(([{ provider }, state]) =>
    state === 'tagged' ? !promotion?.isStaged(provider) : state === 'begun' && promotion?.hasArrived(provider),
  );
  return new Map(members.map(([member, state]) => [member, isSettled && state === 'waiting' ? 'left-out' : state]));
}

function newerCandidate({ provider }: WaveMember, wave: TaggedWave, tags: Tags): VersionTag | undefined {
  const [newest] = tags.candidates(provider, provider.version);
  return newest?.commit === wave.tag.commit ? undefined : newest;
}

import path from 'node:path';
import type { Config } from '../../config/schema.js';
import type { Store } from '../../dist/store.js';
import { isReleaseOf, parseArtifactNames } from '../../packages/artifacts.js';
import type { Package } from '../../packages/package.js';
import type { Tags, VersionTag } from '../../packages/tags/tags.js';
import { candidateVersion, isReleasedBy, type TaggedWave, type WaveMember } from '../../packages/tags/wave.js';
import { groupOf } from '../../packages/units.js';
import type { PublishedFile } from '../../pypi/index-view.js';
import { compareVersions, majorOf } from '../../python/versions.js';
import { hashFile } from '../../support/files.js';
import { filesOf } from './dist.js';

/**
 * - waiting: in the vote, or on its way there
 * - unstaged: tagged, but somebody took its files out of the staged folder
 * - begun: promoted or uploaded, and not yet tagged
 * - left-out: the wave's release went ahead without it
 * - superseded: a later candidate or release has taken its place
 */
export type Progress = 'waiting' | 'unstaged' | 'begun' | 'released' | 'left-out' | 'withdrawn' | 'superseded';

/** Where one provider stands in one wave. */
export interface Standing {
  pkg: Package;
  /** The N of rcN. A wave that is not tagged yet has none. */
  candidate?: number;
  progress: Progress;
  /** The index has its candidate as yanked. */
  isYanked?: boolean;
}

export interface Evidence {
  config: Config;
  tags: Tags;
  /** Both or neither. */
  staged?: Store;
  released?: Store;
  /** What the index has of a provider; nothing where there is no index, or no answer. */
  published(pkg: Package): Promise<PublishedFile[] | undefined>;
  /** Whether all can see the wave's tag, which is the last thing that `cut` makes. */
  isCut: boolean;
}

export async function standingsOf(wave: TaggedWave, evidence: Evidence): Promise<Standing[]> {
  const { config, staged, released } = evidence;
  const standings = await Promise.all(wave.candidates.map((member) => standingOf(wave, member, evidence)));
  // A release promotes or tags all its providers at once. Whoever still waits after that was excluded, even where no
  // record says so, and a rerun that forgets --exclude must not publish it.
  const isSettled = standings.some(({ pkg, progress }) => {
    if (progress === 'released') return !staged || filesOf(config, staged, [pkg]).length === 0;
    const promoted = progress === 'begun' && released ? filesOf(config, released, [pkg]) : [];
    return promoted.some((file) => promoted.includes(`${file}.asc`));
  });
  return standings.map((standing) => {
    const group = groupOf(config, standing.pkg);
    // A group goes whole, though its files may reach several folders one after another.
    const isOwed = standings.some(
      ({ pkg, progress }) => group && groupOf(config, pkg) === group && progress === 'begun',
    );
    const isExcluded = (isSettled && !isOwed) || wave.excluded.some(({ pkg }) => pkg === standing.pkg);
    const isBehind = ['waiting', 'unstaged', 'superseded'].includes(standing.progress);
    return isExcluded && isBehind ? { ...standing, progress: 'left-out' } : standing;
  });
}

async function standingOf(wave: TaggedWave, member: WaveMember, evidence: Evidence): Promise<Standing> {
  const { config, tags, staged, released, isCut } = evidence;
  const { pkg } = member;
  const at = (progress: Progress): Standing => ({ ...member, progress });
  if (wave.cancellation) return at('withdrawn');
  if (isReleasedBy(wave, member, tags)) return at('released');
  if (wave.withdrawn.has(member)) return at('withdrawn');
  // Whatever is published under this version belongs to the later wave.
  if (newerCandidate(member, tags) ?? tags.of(pkg, pkg.version)) return at('superseded');

  const isPromoted = released !== undefined && filesOf(config, released, [pkg]).length > 0;
  const isGone = !isPromoted && staged !== undefined && filesOf(config, staged, [pkg]).length === 0;
  const isOvertaken = tags
    .releases(pkg)
    .some(({ version, date }) => date > wave.tag.date && isNextOf(version, pkg.version));
  if (isOvertaken && (isGone || !staged)) return at('superseded');

  const published = (await evidence.published(pkg)) ?? [];
  const filesAt = (version: string): PublishedFile[] =>
    published.filter((file) => isReleaseOf(file, pkg.packageName, version));
  for (const file of filesAt(pkg.version)) if (isPromoted || (await isThisWaves(file, staged))) return at('begun');
  const isYanked = filesAt(candidateVersion(member)).some((file) => file.isYanked);
  return { ...at(isPromoted ? 'begun' : isGone && isCut ? 'unstaged' : 'waiting'), isYanked };
}

export function newerCandidate({ pkg, candidate }: WaveMember, tags: Tags): VersionTag | undefined {
  const [newest] = tags.candidates(pkg, pkg.version);
  return newest?.candidate === candidate ? undefined : newest;
}

// A newer major says nothing of an old one, which may have a branch of its own.
function isNextOf(later: string, version: string): boolean {
  return majorOf(later) === majorOf(version) && compareVersions(later, version) > 0;
}

/** Somebody else's file under the same name dooms the provider, which must then be able to leave the wave. */
async function isThisWaves(published: PublishedFile, staged: Store | undefined): Promise<boolean> {
  if (!staged) return true;
  for (const own of parseArtifactNames(staged.files)) {
    if (own.kind !== published.kind || !isReleaseOf(own, published.name, published.version)) continue;
    if ((await published.sha256()) === (await hashFile(path.join(await staged.localCopy(), own.file)))) return true;
  }
  return false;
}

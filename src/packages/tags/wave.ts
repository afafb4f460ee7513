import { readTagTexts } from '../../git/tag-text.js';
import { CommitTree } from '../../git/tree.js';
import { candidateSuffix } from '../../python/versions.js';
import { groupBy, unique } from '../../support/collections.js';
import { isFarAhead } from '../../support/dates.js';
import { InputError, mapInputs, StepError } from '../../support/errors.js';
import { otherWaveOf } from '../lines.js';
import { findPackage, loadPackages } from '../load.js';
import type { Package } from '../package.js';
import type { Project } from '../project.js';
import { groupOf } from '../units.js';
import { cancellationOf, isAbout, reasonIn, recordsOf, type WaveRecord } from './records.js';
import { packageTagName, Tags, waveTagName, type Tag } from './tags.js';

export interface WaveMember {
  /** As it is in the wave's commit. */
  pkg: Package;
  /** The N of rcN. */
  candidate: number;
}

/** A wave as its tags tell it. */
export interface TaggedWave {
  date: string;
  tag: Tag;
  tree: CommitTree;
  /** All that was cut. The candidates' pins on each other stay, whoever leaves later. */
  candidates: WaveMember[];
  /** The candidates that were not withdrawn. */
  members: WaveMember[];
  /** The others, each with the reason if one was given. */
  withdrawn: Map<WaveMember, string | undefined>;
  /** The members that a release was told to leave out. */
  excluded: WaveMember[];
  cancellation?: Tag;
  /** Whether the tag itself says who is in the wave. */
  isListed: boolean;
  /** The SHA-256 of each file that was made elsewhere, by name. */
  elsewhere: ReadonlyMap<string, string>;
  /** Every provider of the wave's commit. */
  allPackages: Package[];
}

const MEMBERS_HEADING = 'Candidates:';

/** Lists the candidates' tags, so that two waves on one commit stay apart. */
export function waveTagMessage(
  date: string,
  candidateTags: readonly string[],
  elsewhere: TaggedWave['elsewhere'],
): string {
  // They stand first, since every line below the other heading is a tag.
  const files =
    elsewhere.size > 0 ? ['Made elsewhere:', ...[...elsewhere].map(([file, hash]) => `${hash}  ${file}`), ''] : [];
  return [`Wave of ${date}`, '', ...files, MEMBERS_HEADING, ...unique(candidateTags), ''].join('\n');
}

/** The wave of a date, or the newest one, to take further. */
export async function readWave(project: Project, date?: string, knownTags?: Tags): Promise<TaggedWave> {
  const tags = knownTags ?? (await Tags.read(project));
  const wave = await findWave(project, date, tags);
  refuseCancelled(tags, wave?.date ?? date);
  if (wave) return wave;
  const other = date === undefined ? undefined : otherWaveOf(project, tags, date);
  if (other) {
    throw new InputError('unknown-wave', `${other} is a wave of other packages; pass only --date ${date ?? ''}`);
  }
  const name = waveTagName(project.config, date ?? '<date>');
  throw new InputError(
    'unknown-wave',
    `there is no tag ${name}; check --date, run git fetch --tags, or cut the wave first`,
  );
}

/** A date that was far ahead when it was tagged is taken for a slip, and sets no floor for later waves. */
export function lastWaveDate(tags: Tags): string | undefined {
  return tags.waves().find(({ waveDate, date }) => !isFarAhead(waveDate, date))?.waveDate;
}

export function refuseCancelled(tags: Tags, date: string | undefined): void {
  const record = date === undefined ? undefined : cancellationOf(tags, date);
  if (!record) return;
  throw new StepError('wave-cancelled', `that wave was cancelled, as ${record.name} says; cut one with a new date`);
}

export async function findWave(
  project: Project,
  date: string | undefined,
  tags: Tags,
): Promise<TaggedWave | undefined> {
  const tag = tags.waves().find(({ waveDate }) => date === undefined || waveDate === date);
  if (!tag) return undefined;
  const tree = new CommitTree(project.git, tag.commit);
  const allPackages = await loadPackages(project, tree);
  const onCommit = tags.waves().filter(({ commit }) => commit === tag.commit);
  const { names, isListed, elsewhere } =
    (await candidateTagsOf(project, onCommit, tags)).get(tag.name) ?? NO_CANDIDATES;
  const candidates = membersAt(tag.commit, allPackages, tags, names);
  const found = candidates.map((one) => packageTagName(project.config, one.pkg, candidateVersion(one)));
  const lost = isListed ? names.find((name) => !found.includes(name)) : undefined;
  if (lost !== undefined) {
    const cause =
      tags.get(lost)?.commit === tag.commit
        ? "which is no package's version at that commit; check the config's packages and tags"
        : 'which is missing or on another commit; run git fetch --tags';
    throw new InputError('incomplete-wave', `${tag.name} lists ${lost}, ${cause}`);
  }

  const records = recordsOf(tags, tag.waveDate);
  const messages = await tagMessages(project, records);
  const recordOf = ({ pkg }: WaveMember, decision: string): WaveRecord | undefined =>
    records.find((record) => record.decision === decision && isAbout(record, pkg));
  const withdrawn = new Map<WaveMember, string | undefined>();
  for (const member of candidates) {
    const record = recordOf(member, 'withdrawn');
    if (record) withdrawn.set(member, reasonIn(messages.get(record.name) ?? ''));
  }
  const members = candidates.filter((member) => !withdrawn.has(member));
  return {
    date: tag.waveDate,
    tag,
    tree,
    candidates,
    members,
    withdrawn,
    excluded: members.filter((member) => recordOf(member, 'excluded')),
    cancellation: cancellationOf(tags, tag.waveDate),
    isListed,
    elsewhere,
    allPackages,
  };
}

interface CandidateTags {
  names: string[];
  isListed: boolean;
  elsewhere: TaggedWave['elsewhere'];
}

const NO_CANDIDATES: CandidateTags = { names: [], isListed: false, elsewhere: new Map() };

/** By wave tag. A wave that was tagged by other means has no list: it has the candidates on its commit that no list has. */
export async function candidateTagsOf(
  project: Project,
  waves: readonly Tag[],
  tags: Tags,
): Promise<Map<string, CandidateTags>> {
  const messages = await tagMessages(project, waves);
  const lists = waves.map(({ name }) => {
    const lines = (messages.get(name) ?? '').split('\n').filter(Boolean);
    return lines.includes(MEMBERS_HEADING) ? lines.slice(lines.indexOf(MEMBERS_HEADING) + 1) : undefined;
  });
  const listed = new Set(lists.flat());
  const unlisted = groupBy(
    tags.allCandidates().filter(({ name }) => !listed.has(name)),
    ({ commit }) => commit,
  );
  return new Map(
    waves.map(({ name, commit }, at) => [
      name,
      {
        names: lists[at] ?? unlisted.get(commit)?.map((tag) => tag.name) ?? [],
        isListed: lists[at] !== undefined,
        elsewhere: new Map(
          [...(messages.get(name) ?? '').matchAll(/^([0-9a-f]{64}) {2}(.+)$/gm)].map(([, hash = '', file = '']) => [
            file,
            hash,
          ]),
        ),
      },
    ]),
  );
}

/** The providers with a candidate tag on a commit, of all tags or of those named. */
export function membersAt(
  commit: string,
  packages: readonly Package[],
  tags: Tags,
  named?: readonly string[],
): WaveMember[] {
  return packages.flatMap((pkg) => {
    const found = tags
      .candidates(pkg, pkg.version)
      .find((tag) => tag.commit === commit && (named?.includes(tag.name) ?? true));
    return found ? [{ pkg, candidate: found.candidate }] : [];
  });
}

/** The members that a user named. */
export function findMembers<Member extends { pkg: Package }>(
  project: Project,
  wave: { date: string; candidates: readonly Member[]; allPackages: readonly Package[] },
  names: readonly string[],
): Member[] {
  const found = mapInputs(names, (name) => {
    const { id } = findPackage(project, wave.allPackages, name);
    const member = wave.candidates.find(({ pkg }) => pkg.id === id);
    if (member) return member;
    const fix = `see wavecut status --date ${wave.date}`;
    throw new InputError('unknown-provider', `${id} is not in the wave of ${wave.date}; ${fix}`);
  });
  // A group has one tag, so none of it can stay behind.
  const groups = found.flatMap(({ pkg }) => groupOf(project.config, pkg) ?? []);
  return unique([
    ...found,
    ...wave.candidates.filter(({ pkg }) => groups.some((group) => group === groupOf(project.config, pkg))),
  ]);
}

export function candidateVersion({ pkg, candidate }: WaveMember): string {
  return pkg.version + candidateSuffix(pkg.version, candidate);
}

/** A later wave may have released the same version, on its own commit or, as a higher rcN, on this one. */
export function isReleasedBy({ tag }: TaggedWave, { pkg, candidate }: WaveMember, tags: Tags): boolean {
  const newest = tags.candidates(pkg, pkg.version).find(({ commit }) => commit === tag.commit);
  return tags.of(pkg, pkg.version)?.commit === tag.commit && newest?.candidate === candidate;
}

async function tagMessages(project: Project, tags: readonly Tag[]): Promise<Map<string, string>> {
  const texts = await readTagTexts(project.git, tags);
  return new Map(tags.map(({ name }, at) => [name, texts[at]?.message ?? '']));
}

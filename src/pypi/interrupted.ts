import pLimit from 'p-limit';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { packageTagName, type Tag, type Tags } from '../packages/tags/tags.js';
import { isDirect, tagPatternOf } from '../packages/units.js';
import { compareVersions, isSameVersion, withoutDev } from '../python/versions.js';
import { InputError, mapInputs } from '../support/errors.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import type { IndexView } from './index-view.js';
import { publishedVersions, sharedIndex } from './releases.js';

/** A release with no vote that has reached the index, and whose tag has not reached the remote. */
export interface Interrupted {
  id: string;
  version: string;
  /** One of its files on the index. */
  file: string;
  tag: string;
  /** Where it can be finished; `null` if no commit here has what the index has. */
  commit: string | null;
}

interface Sought {
  packages: readonly Package[];
  tags: Tags;
  view: () => Promise<IndexView | undefined>;
  /** Whether the remote has a tag. */
  isShared?: (tag: Tag) => boolean;
}

/** Those among some packages, the one with the oldest commit first. The index is asked only where a tag may be owed. */
export async function findInterrupted(project: Project, sought: Sought): Promise<Interrupted[]> {
  if (!isDirect(project.config)) return [];
  const tagged = sought.packages.filter((pkg) => tagPatternOf(project.config, pkg));
  const found = (await pLimit(8).map(tagged, (pkg) => interruptionOf(project, pkg, sought))).flat();
  const ages = new Map<string | null, number>([[null, -1]]);
  for (const { commit } of found) {
    if (!ages.has(commit)) {
      ages.set(commit, Number(await project.git.text(['rev-list', '--count', `${commit ?? ''}..`])));
    }
  }
  return found.sort((a, b) => (ages.get(b.commit) ?? 0) - (ages.get(a.commit) ?? 0));
}

async function interruptionOf(
  project: Project,
  pkg: Package,
  { tags, view: open, isShared = () => true }: Sought,
): Promise<Interrupted[]> {
  const { id, packageName, versionSource } = pkg;
  const last = tags.versions(pkg).find(({ version }) => compareVersions(version, pkg.version) <= 0);
  const unpushed = last && !isShared(last) ? last : undefined;
  const view = unpushed || versionSource.isTag || !tags.isReleased(pkg) ? await open() : undefined;
  const files = (await view?.filesOf(packageName)) ?? [];
  const begun = unpushed && files.find(({ version }) => isSameVersion(version, unpushed.version));
  if (begun) return [{ id, version: begun.version, file: begun.file, tag: unpushed.name, commit: unpushed.commit }];

  const [first] = files
    .filter(({ version, isYanked }) =>
      versionSource.isTag
        ? !isYanked && compareVersions(version, pkg.version) >= 0
        : isSameVersion(version, pkg.version),
    )
    // One that has had a candidate is a wave's.
    .filter(
      ({ version }) => withoutDev(version) === version && !tags.of(pkg, version) && !tags.candidates(pkg, version)[0],
    )
    .sort((a, b) => compareVersions(a.version, b.version));
  if (!view || !first) return [];
  const { version, file } = first;
  const origin = await (await import('./origin.js')).originOf(project, view, { pkg, version, since: last?.commit });
  const commit = origin?.altered.length === 0 ? origin.until : null;
  // No file here claims such a version, so it may be anybody's.
  if (versionSource.isTag && (commit === null || origin?.unmatched.length)) return [];
  return [{ id, version, file, tag: packageTagName(project.config, pkg, version), commit }];
}

export function commandToFinish(commit: string, head: string): string {
  return commit === head ? 'wavecut release' : `git switch --detach ${commit.slice(0, 12)} && wavecut release`;
}

/** What happened, and the way on. */
export function explainInterrupted({ file, tag, commit }: Interrupted, head: string): string {
  const cause = `the index has ${file}, but its tag ${tag} was not pushed`;
  if (commit === null) {
    return `${cause}, and no commit here has that code; give the package a new version, or tag the commit that it was built from`;
  }
  const back = commit === head ? '' : ', and then switch back';
  const byHand = `If it was not wavecut that uploaded it, fetch that tag or put it on ${commit.slice(0, 12)}`;
  return `${cause}; finish that release with ${commandToFinish(commit, head)}${back}. ${byHand}`;
}

/** A version that is out is not prepared again. An index that does not answer holds up no edit. */
export async function refusePublished(
  project: Project,
  {
    packages,
    coming,
    tags,
    head,
  }: Pick<Sought, 'packages' | 'tags'> & { coming: ReadonlyMap<string, string>; head: string },
  ui: Ui,
): Promise<void> {
  const view = (): Promise<IndexView | undefined> => sharedIndex(project, ui);
  const reading = await takeReading(() => findInterrupted(project, { packages, tags, view }));
  if (reading.state === 'unknown') ui.warn(`whether a version is out already is not known: ${reading.cause.message}`);
  const [first] = valueIfThere(reading) ?? [];
  if (first) throw new InputError('interrupted-release', `${first.id}: ${explainInterrupted(first, head)}`);
  if (reading.state === 'unknown') return;

  // A list of versions says by itself which are taken.
  const unlisted = packages.filter(({ conventions }) => !conventions.listsVersions);
  const published = await pLimit(8).map(unlisted, (pkg) => publishedVersions(project, pkg, ui));
  mapInputs([...unlisted.entries()], ([at, { id }]) => {
    const version = coming.get(id) ?? '0';
    if (!published[at]?.some((one) => isSameVersion(one, version))) return;
    const fix = `tag the commit that it was built from, or choose a higher version with wavecut prepare ${id}==VERSION`;
    throw new InputError('version-taken', `${id} would become ${version}, which is on the index already; ${fix}`);
  });
}

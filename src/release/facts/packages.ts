import path from 'node:path';
import { isReleaseOf } from '../../packages/artifacts.js';
import type { Package } from '../../packages/package.js';
import { versionsAt } from '../../packages/tags/ledger.js';
import { packageTagName, type Tags } from '../../packages/tags/tags.js';
import { refuseFalseFirsts } from '../../packages/tags/unexplained.js';
import { groupOf, isDirect, ownTagOf, tagPatternOf, unitsOf, type Unit } from '../../packages/units.js';
import { comingVersions } from '../../prepare/changes/coming-version.js';
import { readSurveys, type Survey } from '../../prepare/changes/survey.js';
import { CHANGES_FILE } from '../../prepare/places.js';
import { readAnswersIfAny } from '../../prepare/review/answers.js';
import type { IndexView } from '../../pypi/index-view.js';
import { findInterrupted } from '../../pypi/interrupted.js';
import { originOf } from '../../pypi/origin.js';
import { compareVersions, isSameVersion, withoutDev } from '../../python/versions.js';
import type { WavecutError } from '../../support/errors.js';
import { takeReading, valueIfThere, valueOrDoubt } from '../../support/reading.js';
import type { Ui } from '../../support/ui.js';
import type { PackageFacts } from '../model.js';
import { isShared } from '../state/world.js';
import type { Scope } from './scope.js';

export interface FoundPackage {
  /** At the version that the commit asks for. */
  pkg: Package;
  facts: PackageFacts;
  survey?: Survey;
}

/** Which version the commit asks for of each selected package, and how far that version has come. */
export async function readPackages(
  scope: Scope,
  doubts: WavecutError[],
  ui: Ui,
): Promise<{ found: FoundPackage[]; fault?: WavecutError }> {
  const { flow, world, tree, all, selected } = scope;
  const { project, tags } = world;
  const { config } = project;
  const view = (): Promise<IndexView | undefined> => Promise.resolve(valueIfThere(world.index));
  const sought = {
    packages: flow === 'direct' || flow === 'cut' ? selected : [],
    tags,
    view,
    isShared: isShared.bind(null, world),
  };
  const [history, begun] = await Promise.all([
    takeReading(() => readHistory(scope, ui)),
    takeReading(() => findInterrupted(project, sought)),
  ]);
  const surveys = valueIfThere(history) ?? [];
  const interrupted = valueOrDoubt(begun, doubts) ?? [];
  const byTag = versionsByTag(scope, surveys);
  const hasReleases = all.some((pkg) => tags.versions(pkg).length > 0);

  const read = async (stated: Package, unit: Unit): Promise<FoundPackage> => {
    const { id, versionSource, conventions } = stated;
    const survey = surveys.find((one) => one.pkg.id === id);
    const tag = tagPatternOf(config, stated) ? tags.of(stated, stated.version) : undefined;
    const isTaggedHere = tag?.commit === tree.commit;
    const ofUnit = interrupted.find((one) => unit.members.some((mate) => mate.id === one.id));
    const coming = versionSource.isTag && !isTaggedHere ? (ofUnit?.version ?? byTag.get(id)) : undefined;
    const pkg = coming === undefined ? stated : { ...stated, version: coming, versions: [coming] };
    const { version } = pkg;
    const isReleased = versionSource.isTag ? coming === undefined : tags.isReleased(pkg);
    const isUndated = survey?.draft.isUndated && isSameVersion(survey.draft.version ?? '', version);
    const isFirst = tags.versions(pkg).length === 0;
    const hasTag = tagPatternOf(config, pkg) && (stated === unit.lead || ownTagOf(config, pkg) || flow !== 'direct');
    const facts: PackageFacts = {
      id,
      lead: unit.lead.id,
      version,
      versionFile: versionSource.file,
      readiness: isReleased
        ? 'released'
        : withoutDev(version) !== version
          ? 'development'
          : isUndated
            ? 'undated'
            : 'prepared',
      tag: hasTag ? packageTagName(config, pkg, version) : undefined,
      taggedHere: isTaggedHere ? (isShared(world, tag) ? 'pushed' : 'local') : undefined,
      noCandidates: stated === unit.lead ? whyNoCandidates(scope, unit) : undefined,
      isFirst,
      // Where there is a vote, a package that declares itself ready has voters to catch a slip.
      isNewcomer: isFirst && hasReleases && (flow === 'direct' || !conventions.listsVersions),
      interrupted: interrupted.find((one) => one.id === id),
      unpublished: await unpublishedTag(scope, stated),
      onIndex:
        isReleased && flow === 'direct'
          ? valueOrDoubt(await takeReading(() => untagged(scope, pkg)), doubts)
          : undefined,
    };
    return { pkg, facts, survey };
  };
  const found = await Promise.all(
    unitsOf(config, selected).flatMap((unit) => unit.members.map((pkg) => read(pkg, unit))),
  );
  const order = selected.map(({ id }) => id);
  found.sort((a, b) => order.indexOf(a.pkg.id) - order.indexOf(b.pkg.id));
  return { found, fault: history.state === 'unknown' ? history.cause : undefined };
}

/** The changes since the previous release, as the commit has them, for the packages that are yet to be judged. */
async function readHistory(scope: Scope, ui: Ui): Promise<Survey[]> {
  const { flow, world, tree, all, selected, wave } = scope;
  const { project, tags } = world;
  if (flow === 'voted' || wave?.state?.tagged?.tag.commit === tree.commit) return [];
  const pending = selected.filter((pkg) => pkg.versionSource.isTag ?? !tags.isReleased(pkg));
  if (flow === 'direct' || flow === 'cut') {
    await refuseFalseFirsts(
      project,
      tags,
      pending.filter(({ version }) => withoutDev(version) === version),
    );
  }
  // A first release lists no commits, and its history may be long.
  const surveyed = pending.filter((pkg) => pkg.versionSource.isTag ?? tags.releases(pkg).length > 0);
  const taggedEarly = flow === 'direct' ? await taggedBeforeRelease(scope) : [];
  const survey = async (packages: Package[], known: Tags): Promise<Survey[]> => {
    if (packages.length === 0) return [];
    const answers = readAnswersIfAny(path.join(project.root, CHANGES_FILE), project, all);
    return readSurveys({ ...project, workTree: tree }, packages, { answers, tags: known, head: tree.commit }, ui);
  };
  const earlierTags = tags.filter(({ commit }) => commit !== tree.commit);
  return (await Promise.all([survey(surveyed, tags), survey(taggedEarly, earlierTags)])).flat();
}

/** The packages that someone has tagged at this commit, and not published. A tag that gives the version is a choice. */
async function taggedBeforeRelease(scope: Scope): Promise<Package[]> {
  const { world, tree, selected } = scope;
  const found: Package[] = [];
  for (const pkg of selected.filter((one) => !one.versionSource.isTag && world.tags.releases(one).length > 1)) {
    const tag = world.tags.of(pkg, pkg.version);
    if (tag?.commit === tree.commit && (!isShared(world, tag) || (await unpublishedTag(scope, pkg)))) found.push(pkg);
  }
  return found;
}

/**
 * The coming versions of the packages whose version is their tag. No file of theirs states one, so it is that of the
 * entry which `prepare` wrote; or, with no changelog, the one that the changes call for.
 */
function versionsByTag({ world: { project, tags } }: Scope, all: readonly Survey[]): Map<string, string> {
  const { config } = project;
  const surveys = all.filter(({ pkg }) => pkg.versionSource.isTag);
  const coming = comingVersions(surveys, { config, tags });
  for (const { pkg, draft, hasChangelog, release } of surveys) {
    if (hasChangelog && draft.version !== undefined) coming.set(pkg.id, draft.version);
    // With nothing to show that a first release is meant, it is left to the group that has one.
    else if (hasChangelog || (!release && !groupOf(config, pkg) && surveys.length > 1)) coming.delete(pkg.id);
  }
  return coming;
}

function whyNoCandidates({ world: { project } }: Scope, { lead, members }: Unit): string | undefined {
  const pattern = tagPatternOf(project.config, lead);
  if (members.some((pkg) => tagPatternOf(project.config, pkg) === pattern && pkg.version !== lead.version)) {
    return 'shares its tag with packages at other versions';
  }
  return lead.versionSource.isTag ? 'takes its version from its tag' : pattern ? undefined : 'is not tagged';
}

/** An index with no release of the package at all, as in a rehearsal, says nothing of its tags. */
async function unpublishedTag({ flow, world, tree }: Scope, pkg: Package): Promise<PackageFacts['unpublished']> {
  const { project, tags } = world;
  const [newest] = flow === 'direct' ? tags.versions(pkg) : flow === 'cut' ? tags.releases(pkg) : [];
  if (!newest || !tags.get(newest.name) || !isShared(world, newest)) return undefined;
  // A wave's own status tells how far its release has come.
  if (tags.candidates(pkg, newest.version).length > 0 && (!isDirect(project.config) || tags.waves().length > 0)) {
    return undefined;
  }
  const reading = await valueIfThere(world.index)?.reading(pkg.packageName);
  const files = (reading && valueIfThere(reading)) ?? [];
  if (files.length === 0 || files.some(({ version }) => compareVersions(version, newest.version) >= 0)) {
    return undefined;
  }
  const stated = (await versionsAt(project, [{ pkg, commit: newest.commit }]))(pkg, newest.commit);
  const isStated = stated === null || isSameVersion(stated ?? '', newest.version);
  return { tag: newest.name, version: newest.version, isHere: newest.commit === tree.commit, isStated };
}

async function untagged({ world: { project, tags, index } }: Scope, pkg: Package): Promise<PackageFacts['onIndex']> {
  const [view, { packageName, version }] = [valueIfThere(index), pkg];
  if (!view || tagPatternOf(project.config, pkg)) return undefined;
  const files = (await view.filesOf(packageName))?.filter((file) => isReleaseOf(file, packageName, version)) ?? [];
  const {
    file = '',
    altered = [],
    unmatched = [],
  } = (await originOf(project, view, { pkg, version, since: tags.of(pkg, version)?.commit })) ?? {};
  const lacksSdist = files.length > 0 && files.every(({ kind }) => kind === 'wheel');
  return { file, differing: [...altered, ...unmatched], isAltered: altered.length > 0, lacksSdist };
}

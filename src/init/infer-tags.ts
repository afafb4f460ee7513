import type { ConfigInput } from '../config/schema.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { versionsAt } from '../packages/tags/ledger.js';
import type { Tags, VersionTag } from '../packages/tags/tags.js';
import { isSameVersion } from '../python/versions.js';
import { mostCommon, unique } from '../support/collections.js';
import { count, someOf } from '../support/words.js';
import { haveBeenBumped, isAbandoned, lagBehind } from './history.js';
import {
  mostUsed,
  namedPatterns,
  patternOf,
  RECENT,
  seriesOf,
  timeOf,
  withAliases,
  type Series,
} from './tag-series.js';

export type Group = NonNullable<NonNullable<ConfigInput['packages']>['groups']>[number];

export interface Tagging {
  tags: NonNullable<ConfigInput['tags']>;
  group?: Group;
  /** Groups of one, for packages that are tagged unlike the others. */
  apart?: Group[];
  /** The newest tags that stand for today's releases. */
  recent: VersionTag[];
  isBehindTags: boolean;
  notes: string[];
}

/** How a repository tags its releases, by what most of its recent tags have in common with the versions in their commits. */
export async function inferTagging(project: Project, packages: readonly Package[], tags: Tags): Promise<Tagging> {
  const all = await withAliases(project, seriesOf(tags, packages), packages);
  const shareable = [...all]
    .sort((a, b) => timeOf(b) - timeOf(a))
    .filter((one, at) => !one.owner || at < 3)
    .slice(0, RECENT);
  const stated = await versionsAt(
    project,
    all.flatMap((one) =>
      one.tags
        .slice(0, RECENT)
        .flatMap(({ commit }) =>
          (shareable.includes(one) ? packages : one.owner ? [one.owner.pkg] : []).map((pkg) => ({ pkg, commit })),
        ),
    ),
  );
  const matchesIn = (one: Series, pkg: Package): boolean[] =>
    one.tags.slice(0, RECENT).flatMap(({ commit, version }) => {
      const then = stated(pkg, commit);
      return then === undefined
        ? []
        : [then === null ? pkg.versionSource.isTag === true : isSameVersion(then, version)];
    });

  // A namesake in another language has tags too, with versions that this package never had.
  const isForeign = (one: Series): boolean => {
    const matches = one.owner ? matchesIn(one, one.owner.pkg) : [];
    return matches.length > 0 && matches.filter(Boolean).length * 2 < matches.length;
  };
  const credible = all.filter((one) => !isForeign(one));
  const series = credible.some(({ owner }) => owner) ? credible : all;
  const patterns = namedPatterns(series);
  const [named] = patterns;
  const ownOf = (pkg: Package): Series | undefined => mostUsed(series.filter(({ owner }) => owner?.pkg === pkg));

  // A package follows a series that is not its own if it had that series' version there, more than once or last of all.
  const follows = (one: Series, pkg: Package): boolean => {
    const [matches, own] = [matchesIn(one, pkg), ownOf(pkg)];
    const hits = matches.filter(Boolean).length;
    if (own === one) return true;
    if (own && (timeOf(own) >= timeOf(one) || hits < 2 || pkg.versionSource.isTag)) return false;
    // Any commit fits a package whose version is its tag, so another's name in the tag must decide.
    if (pkg.versionSource.isTag && named && !/^v?$/.test(one.prefix)) return false;
    if (one.owner) return !pkg.versionSource.isTag && matches[0] === true && matches[1] !== false && hits > 1;
    return hits > 0 && (matches.length === 1 || hits > 1 || matches[0] === true);
  };
  const weightOf = (one: Series): number => packages.filter((pkg) => follows(one, pkg)).length;
  const candidates = shareable.filter((one) => weightOf(one) > (one.owner ? 1 : 0));
  const shared =
    mostUsed(candidates.filter((one) => weightOf(one) === Math.max(...candidates.map(weightOf)))) ??
    // Where the files never got the bump, no commit can show that a tag is the one package's.
    (packages.length === 1 && !series.some(({ owner }) => owner) ? mostUsed(series) : undefined);

  const notes: string[] = [];
  const rest = (used: readonly (string | undefined)[], nameless: readonly Series[]): { former?: string[] } => {
    const isUsed = (one: Series): boolean => used.includes(patternOf(one)) || used.includes(one.owner?.pattern ?? '');
    // A second spelling of the same releases adds nothing.
    const addsRelease = (one: Series): boolean => {
      const kin = series.filter(
        (other) => isUsed(other) && (!one.owner || !other.owner || other.owner.pkg === one.owner.pkg),
      );
      const known = new Set(kin.flatMap((other) => other.tags.map(({ version }) => version)));
      return one.tags.some(({ version }) => !known.has(version));
    };
    const former = [
      ...patterns.filter((pattern) => series.some((one) => one.owner?.pattern === pattern && addsRelease(one))),
      ...nameless.filter(addsRelease).map(patternOf),
    ].filter((pattern) => !used.includes(pattern));
    if (former.length > 0) notes.push(`Older or rarer tags, which still count: ${someOf(former)}`);
    return former.length > 0 ? { former } : {};
  };
  const apartOf = (some: readonly Package[]): Group[] =>
    some.flatMap((pkg) => {
      const own = ownOf(pkg);
      const usual = series.find(({ owner }) => owner?.pkg === pkg && owner.pattern === named);
      if (!own || own === usual || (usual && timeOf(usual) >= (own.tags[1]?.date.getTime() ?? 0))) return [];
      notes.push(`${pkg.id} is tagged in a way of its own, such as ${own.tags[0]?.name ?? ''}`);
      return [{ members: [pkg.id], tag: patternOf(own) }];
    });
  const namelessOf = (pkg: Package | undefined): Series[] =>
    shareable.filter((one) => !one.owner && pkg && matchesIn(one, pkg).includes(true));

  if (
    shared &&
    !(await isAbandoned(
      project,
      shared.tags[0],
      packages.filter((pkg) => follows(shared, pkg)),
    ))
  ) {
    const pattern = patternOf(shared);
    const followers = packages.filter((pkg) => follows(shared, pkg));
    const [newest] = shared.tags;
    const recent = shared.tags.slice(0, RECENT);
    const isBehindTags = await lagBehind(project, followers.length > 0 ? followers : packages, newest);
    const why = `${count(shared.tags.length, 'tag')}, the newest ${newest?.name ?? ''}`;
    const others = namelessOf(followers[0]);
    const isLockstep = followers.every((pkg) => !matchesIn(shared, pkg).slice(0, 3).includes(false));
    if (packages.length === 1 || (!isLockstep && !named && isBehindTags)) {
      notes.push(`Releases are tagged ${pattern} (${why})`);
      return { tags: { package: pattern, ...rest([pattern], others) }, recent, isBehindTags, notes };
    }
    const moving = packages.filter((pkg) => followers.includes(pkg) || movesWith(pkg, recent, stated, ownOf(pkg)));
    // One that is too new to have moved is known by the version that it was given.
    const isNewcomer = (pkg: Package): boolean =>
      !ownOf(pkg) &&
      recent.slice(1, 4).every(({ commit }) => stated(pkg, commit) === undefined) &&
      moving.some(({ version, versionSource }) =>
        versionSource.isTag ? pkg.versionSource.isTag : version === pkg.version,
      );
    const members = packages.filter((pkg) => moving.includes(pkg) || isNewcomer(pkg));
    const lead =
      shared.owner?.pkg ?? followers.find(({ version }) => version === mostCommon(followers.map((pkg) => pkg.version)));
    const outside = packages.filter((pkg) => !members.includes(pkg));
    notes.push(
      members.length === 1
        ? `${someOf(members.map(({ id }) => id))} is tagged ${pattern} (${why})`
        : `${members.length} packages in lockstep, tagged ${pattern} (${why}): each had that version, or moved with it`,
    );
    if (outside.length > 0) notes.push(`Outside that group: ${someOf(outside.map(({ id }) => id))}`);
    const hasOneVersion = members.every(({ version }) => version === lead?.version);
    const group = { ...membersOf(members, outside), ...(!hasOneVersion && { lead: lead?.id }), tag: pattern };
    const apart = apartOf(outside);
    return {
      tags: { package: named ?? false, ...rest([pattern, named], others) },
      group,
      apart,
      recent,
      isBehindTags,
      notes,
    };
  }

  if (named) {
    const owned = series.filter(({ owner }) => owner?.pattern === named);
    const [example] = mostUsed(owned)?.tags ?? [];
    notes.push(
      `Releases are tagged ${named} (${count(owned.flatMap((one) => one.tags).length, 'tag')} of ${count(owned.length, 'package')}, such as ${example?.name ?? ''})`,
    );
    const lags = await Promise.all(
      owned.slice(0, RECENT).map(({ owner, tags: [newest] }) => lagBehind(project, owner ? [owner.pkg] : [], newest)),
    );
    const recent = owned.flatMap((one) => one.tags.slice(0, 3));
    return {
      tags: { package: named, ...rest([named], packages.length === 1 ? namelessOf(packages[0]) : []) },
      apart: apartOf(packages),
      recent,
      isBehindTags: lags.filter(Boolean).length * 2 > lags.length,
      notes,
    };
  }

  const hasPast = shared !== undefined || (await haveBeenBumped(project, packages));
  notes.push(
    hasPast
      ? 'Releases are not tagged: versions have changed with no tag to show for it, so the index and the commit that set a version say what is out'
      : `No release is tagged yet; the first will be ${project.config.tags.package || ''}`,
  );
  const unexplained = series.filter((one) => one !== shared).map(({ tags: [newest] }) => newest?.name ?? '');
  if (unexplained.length > 0) notes.push(`No package's release, as far as their commits show: ${someOf(unexplained)}`);
  return {
    tags: { package: hasPast ? false : project.config.tags.package },
    apart: apartOf(packages),
    recent: [],
    isBehindTags: false,
    notes,
  };
}

/** A package with a version of its own belongs to a group if it changed at each of the group's recent tags. */
function movesWith(
  pkg: Package,
  recent: readonly VersionTag[],
  stated: Awaited<ReturnType<typeof versionsAt>>,
  own: Series | undefined,
): boolean {
  const versions = recent
    .slice(0, 4)
    .map(({ commit }) => stated(pkg, commit))
    .filter((version) => version !== undefined);
  if (own && own.tags.some(({ date }) => date >= (recent[1]?.date ?? new Date(0)))) return false;
  return versions.length > 1 && !versions.includes(null) && unique(versions).length === versions.length;
}

function membersOf(members: readonly Package[], outside: readonly Package[]): Pick<Group, 'members' | 'except'> {
  if (outside.length >= members.length) return { members: members.map(({ id }) => id) };
  return { members: ['*'], ...(outside.length > 0 && { except: outside.map(({ id }) => id) }) };
}

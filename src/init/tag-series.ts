import path from 'node:path';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { versionsAt } from '../packages/tags/ledger.js';
import type { Tags, VersionTag } from '../packages/tags/tags.js';
import { ownerOf, splitTag } from '../packages/tags/unexplained.js';
import { compareVersions, isSameVersion, splitCandidate } from '../python/versions.js';
import { groupBy, mostCommon } from '../support/collections.js';

export const RECENT = 8;

/** The tags that have one text before their version, newest first. */
export interface Series {
  prefix: string;
  tags: VersionTag[];
  /** The package that the prefix names. The pattern is the prefix itself where it spells that name in a way of its own. */
  owner?: { pkg: Package; pattern: string };
}

export function seriesOf(tags: Tags, packages: readonly Package[]): Series[] {
  const parsed = tags.all.flatMap((tag) => {
    const parts = splitTag(tag.name);
    return parts ? [{ ...tag, ...parts }] : [];
  });
  parsed.sort((a, b) => b.date.getTime() - a.date.getTime() || compareVersions(b.version, a.version));
  return [...groupBy(parsed, ({ prefix }) => prefix)].map(([prefix, all]) => {
    // A candidate's tag names a version that its commit does not have.
    const finals = all.filter(({ version }) => splitCandidate(version).candidate === undefined);
    return { prefix, tags: finals.length > 0 ? finals : all, owner: ownerOf(prefix, packages) };
  });
}

export function patternOf({ prefix }: Series): string {
  return `${prefix}{version}`;
}

export function timeOf({ tags }: Series): number {
  return tags[0]?.date.getTime() ?? 0;
}

/** The series with the most among their newest tags, so that neither one stray tag nor an old habit wins. */
export function mostUsed(series: readonly Series[]): Series | undefined {
  const newest = series
    .flatMap((one) => one.tags.slice(0, RECENT).map(({ date }) => ({ one, time: date.getTime() })))
    .sort((a, b) => b.time - a.time || b.one.tags.length - a.one.tags.length);
  return mostCommon(newest.slice(0, RECENT).map(({ one }) => one));
}

/** The patterns with a package's name in them, the most used first. */
export function namedPatterns(series: readonly Series[]): string[] {
  const uses = series.flatMap((one) =>
    one.owner && one.owner.pattern !== patternOf(one)
      ? one.tags.slice(0, RECENT).flatMap(() => one.owner?.pattern ?? [])
      : [],
  );
  return [...groupBy(uses, (pattern) => pattern)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([pattern]) => pattern);
}

/** Gives a series whose prefix shortens a package's name, as `sdk==` does, to the package that had its versions. */
export async function withAliases(
  project: Project,
  series: readonly Series[],
  packages: readonly Package[],
): Promise<Series[]> {
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
  const suspectsOf = ({ owner, prefix }: Series): Package[] => {
    const alias = letters(prefix.replace(/(^|[^a-z])v\.?$/i, ''));
    return owner || alias === ''
      ? []
      : packages.filter(({ packageName, dir }) =>
          [packageName, path.posix.basename(dir)].some((name) => letters(name).includes(alias)),
        );
  };
  const stated = await versionsAt(
    project,
    series.flatMap((one) =>
      suspectsOf(one).flatMap((pkg) => one.tags.slice(0, RECENT).map(({ commit }) => ({ pkg, commit }))),
    ),
  );
  return series.map((one) => {
    const recent = one.tags.slice(0, RECENT);
    const [pkg, other] = suspectsOf(one).filter(
      (suspect) =>
        recent.filter(({ commit, version }) => isSameVersion(stated(suspect, commit) ?? '0', version)).length * 2 >
        recent.length,
    );
    return pkg && !other && packages.length > 1 ? { ...one, owner: { pkg, pattern: patternOf(one) } } : one;
  });
}

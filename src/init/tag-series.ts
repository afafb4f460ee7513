import type { Package } from '../packages/package.js';
import type { Tags, VersionTag } from '../packages/tags/tags.js';
import { ownerOf, splitTag } from '../packages/tags/unexplained.js';
import { compareVersions, splitCandidate } from '../python/versions.js';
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

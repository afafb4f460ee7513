import path from 'node:path';
import type { Config } from '../config/schema.js';
import { groupBy, mostCommon, unique } from '../support/collections.js';
import { escapeRegExp, fillPattern } from '../support/words.js';
import { dashedId, namesOverTime, type Named, type Package } from './package.js';

type Group = Config['packages']['groups'][number];

/** What goes out together, with one tag: a package, or a group in lockstep. */
export interface Unit {
  /** The member whose version the tag and a shared changelog have. */
  lead: Package;
  members: Package[];
}

/** Whether releases need no vote, and so no candidates. */
export function isDirect({ vote, dist }: Config): boolean {
  return vote.list === undefined && dist.dev === undefined && dist.release === undefined;
}

export function groupOf({ packages }: Config, { id }: Named): Group | undefined {
  return packages.groups.find(({ members, except }) => idMatcher(members)(id) && !idMatcher(except)(id));
}

/** Tests ids against patterns in which * stands for anything. */
export function idMatcher(patterns: readonly string[]): (id: string) => boolean {
  return (id) =>
    patterns.some((pattern) => new RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`).test(id));
}

/** Of some packages, which should hold every group whole. */
export function unitsOf(config: Config, packages: readonly Package[]): Unit[] {
  return [...groupBy(packages, (pkg) => groupOf(config, pkg) ?? pkg).values()].flatMap((members) => {
    const [first] = members;
    if (!first) return [];
    const usual = mostCommon(members.map(({ version }) => version));
    const named = groupOf(config, first)?.lead;
    const lead = members.find(({ id }) => id === named) ?? members.find(({ version }) => version === usual) ?? first;
    return [{ lead, members }];
  });
}

/** Some packages, and the ready ones that cannot go without them. */
export function withGroupMates(config: Config, all: readonly Package[], chosen: readonly Package[]): Package[] {
  const groups = new Set(chosen.flatMap((pkg) => groupOf(config, pkg) ?? []));
  const isMate = (pkg: Package): boolean =>
    pkg.state === 'ready' && [...groups].some((group) => group === groupOf(config, pkg));
  return all.filter((pkg) => chosen.includes(pkg) || isMate(pkg));
}

export function ownTagOf({ tags }: Config, { id }: Named): string | undefined {
  return Object.hasOwn(tags.own, id) ? tags.own[id] : undefined;
}

/** The pattern of a package's new tags, with only {version} left to fill; none where it is not tagged. */
export function tagPatternOf(config: Config, pkg: Named): string | undefined {
  const pattern = ownTagOf(config, pkg) ?? groupOf(config, pkg)?.tag ?? config.tags.package;
  return pattern === false ? undefined : filled(pattern, pkg);
}

/** That one, and those that its older tags may have, also under its former names. */
export function tagPatternsOf(config: Config, pkg: Named): string[] {
  const patterns = [config.tags.package || [], config.tags.former].flat();
  const former = namesOverTime(config, pkg).flatMap((name) => patterns.map((pattern) => filled(pattern, name)));
  return unique([tagPatternOf(config, pkg) ?? [], former].flat());
}

export function tagNamesOf({ id, packageName, dir = id }: Named): Record<'folder' | 'name' | 'id' | 'base', string> {
  return { folder: dir, name: packageName, id: dashedId(id), base: path.posix.basename(dir) };
}

function filled(pattern: string, pkg: Named): string {
  return fillPattern(pattern, tagNamesOf(pkg));
}

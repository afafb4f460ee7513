import { isSameVersion, isVersion, splitCandidate } from '../../python/versions.js';
import { remembered } from '../../support/collections.js';
import { InputError, mapInputs } from '../../support/errors.js';
import { escapeRegExp } from '../../support/words.js';
import { loadPackages } from '../load.js';
import type { Package } from '../package.js';
import type { Project } from '../project.js';
import { tagNamesOf, tagPatternsOf } from '../units.js';
import { versionsAt } from './ledger.js';
import { packageTagName, type Tags } from './tags.js';

const MOST_TAGS_TRIED = 40;

/** Splits a tag into what stands before its version, and the version. */
export function splitTag(name: string): { prefix: string; version: string } | undefined {
  for (const { index } of name.matchAll(/(?<!\d\.?)\d+\.\d/g)) {
    if (isVersion(name.slice(index))) return { prefix: name.slice(0, index), version: name.slice(index) };
  }
  return undefined;
}

/** The package that a tag's prefix names, and the pattern that it then has. The longest name wins. */
export function ownerOf(prefix: string, packages: readonly Package[]): { pkg: Package; pattern: string } | undefined {
  const dashed = (text: string): string => text.replaceAll('_', '-').toLowerCase();
  const spelt = dashed(prefix);
  const found = packages.flatMap((pkg) =>
    Object.entries(tagNamesOf(pkg)).flatMap(([key, value]) => {
      const at =
        value === '.' || !spelt.includes(dashed(value))
          ? -1
          : spelt.search(new RegExp(`(?<![a-z0-9])${escapeRegExp(dashed(value))}(?=[^a-z0-9]*(v\\.?)?$)`));
      if (at === -1) return [];
      const isExact = prefix.startsWith(value, at);
      // A folder that is named as its package may have been meant either way, and the name is the steadier.
      const rank = value.length * 4 + (isExact ? 2 : 0) + (key === 'name' ? 1 : 0);
      const named = isExact ? `${prefix.slice(0, at)}{${key}}${prefix.slice(at + value.length)}` : prefix;
      return [{ pkg, rank, pattern: `${named}{version}` }];
    }),
  );
  return found.sort((a, b) => b.rank - a.rank)[0];
}

/** That no tag fits a package does not show that it was never released. This stops on one that looks like its release. */
export async function refuseFalseFirsts(project: Project, tags: Tags, packages: readonly Package[]): Promise<void> {
  const firsts = packages.filter((pkg) => !pkg.conventions.listsVersions && tags.versions(pkg).length === 0);
  if (firsts.length === 0) return;
  const all = await loadPackages(project);
  const patterns = new Set(all.flatMap((pkg) => tagPatternsOf(project.config, pkg)));
  const versioned = tags.all.flatMap((tag) => {
    const parts = splitTag(tag.name);
    return parts && splitCandidate(parts.version).candidate === undefined ? [{ ...tag, ...parts }] : [];
  });
  const unsplit = tags.all.filter(({ name }) => !splitTag(name));
  const owners = new Map<string, Package | null>();
  const ownerOfTag = ({ prefix }: { prefix: string }): Package | null =>
    remembered(owners, prefix, () => ownerOf(prefix, all)?.pkg ?? null);
  const newestFirst = versioned.sort((a, b) => b.date.getTime() - a.date.getTime());
  const unexplained = newestFirst.filter(({ prefix }) => !patterns.has(`${prefix}{version}`));
  const nameless = unexplained.filter((tag) => !ownerOfTag(tag)).slice(0, MOST_TAGS_TRIED);
  const stated = await versionsAt(
    project,
    firsts.flatMap((pkg) => nameless.map(({ commit }) => ({ pkg, commit }))),
  );

  mapInputs(firsts, (pkg) => {
    const fits = ({ commit, version }: (typeof versioned)[number]): boolean => {
      const then = stated(pkg, commit);
      return then === null || (then !== undefined && isSameVersion(then, version));
    };
    const tag = unexplained.find((one) => ownerOfTag(one)?.id === pkg.id) ?? nameless.find(fits);
    const odd = tag ? undefined : unsplit.find(({ name }) => spellsRelease(name, pkg));
    if (odd) {
      const fix = `tag its commit as ${packageTagName(project.config, pkg, 'VERSION')}`;
      throw new InputError(
        'unexplained-tag',
        `${pkg.id} would count as never released, but ${odd.name} looks like its release; ${fix}`,
      );
    }
    if (!tag) return;
    const pattern = ownerOf(tag.prefix, [pkg])?.pattern ?? `${tag.prefix}{version}`;
    const fix = `run wavecut init, or put "${pattern}" under tags.package or tags.former in the config`;
    throw new InputError(
      'unexplained-tag',
      `${pkg.id} would count as never released, but ${tag.name} looks like its release; ${fix}`,
    );
  });
}

/** As in LOOM_1_7_0, which no pattern can describe. */
function spellsRelease(tag: string, pkg: Package): boolean {
  const prefix = /^(.*?)\d+(?:[-_]\d+){1,2}$/.exec(tag)?.[1];
  return prefix !== undefined && ownerOf(prefix, [pkg]) !== undefined;
}

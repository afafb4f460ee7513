import path from 'node:path';
import type { Git } from '../git/git.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import type { Tags } from '../packages/tags/tags.js';
import { unitsOf, type Unit } from '../packages/units.js';
import { isPrerelease, isSameVersion } from '../python/versions.js';
import { remembered } from '../support/collections.js';
import { textOfOldFile } from '../support/text.js';
import { changelogEntries, type ChangelogEntry } from './entries.js';
import { newestFirst } from './order.js';

const LIKELY = /(change|history|release|news|whats.?new).*\.(md|rst)$/i;
// A name with a version in it is about that release alone.
const PROSE = /(^|\/)(?![^/]*\d[._]\d)([^/.]+|[^/]*\.(md|markdown|rst|txt))$/i;
const [FEWEST_RELEASES, RELEASES_TRIED] = [2, 3];

/**
 * For each unit with no changelog under a usual name, the one file that has an entry for each of its last releases.
 * It is sought among the files that the last release changed, and those with a likely name.
 */
export async function findOddChangelogs(
  { config, git, workTree }: Project,
  packages: readonly Package[],
  tags: Tags,
): Promise<Map<Unit, string>> {
  const files = new Set(await workTree.list(['.']));
  const taken = new Set(packages.map(({ paths }) => paths.changelog).filter((file) => files.has(file)));
  const likely = [...files].filter((file) => LIKELY.test(file));
  const [changed, read] = [new Map<string, Promise<string[]>>(), new Map<string, ChangelogEntry[]>()];
  const found: [Unit, string][] = [];
  for (const unit of unitsOf(config, packages)) {
    const last = tags
      .releases(unit.lead)
      .filter(({ version }) => !isPrerelease(version))
      .slice(0, RELEASES_TRIED);
    if (last.length === 0 || unit.members.some(({ paths }) => taken.has(paths.changelog))) continue;
    const isProven = last.length >= FEWEST_RELEASES;
    const commits = last.slice(0, 2).map(({ commit }) => commit);
    const edited = await remembered(changed, commits.join(), () => proseChangedBy(git, commits));
    const others = packages.filter((pkg) => pkg.dir !== '.' && !unit.members.includes(pkg));
    const candidates = [...new Set([...edited, ...(isProven ? likely : [])])].filter(
      (file) => files.has(file) && !taken.has(file) && !others.some(({ dir }) => file.startsWith(`${dir}/`)),
    );
    for (const [file, bytes] of await workTree.read(candidates.filter((one) => !read.has(one)))) {
      read.set(file, changelogEntries(newestFirst(textOfOldFile(bytes), file).text, file).slice(0, 30));
    }
    // One release proves less, so a heading such as "Upgrading to 1.7.0" does not count for it.
    const fitting = candidates.filter((file) =>
      last.every((tag) =>
        read
          .get(file)
          ?.some(({ version, title }) => isSameVersion(version, tag.version) && (isProven || title.isCertain)),
      ),
    );
    const named = fitting.filter((file) => path.posix.parse(file).name === unit.lead.packageName);
    const [only, ...more] = named.length > 0 ? named : fitting;
    if (only && more.length === 0) found.push([unit, only]);
  }
  return new Map(found.filter(([, file]) => found.filter(([, other]) => other === file).length === 1));
}

/** The text files that differ between two commits, or that one commit changed. */
async function proseChangedBy(git: Git, commits: readonly string[]): Promise<string[]> {
  const options = ['-r', '-z', '-m', '--root', '--name-only', '--no-commit-id', '--no-renames'];
  const output = await git.bytes(['diff-tree', ...options, ...commits]);
  return output
    .toString()
    .split('\0')
    .filter((file) => PROSE.test(file));
}

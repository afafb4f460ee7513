import { definedNames, importsIn, withoutProse } from '../../code/source-text.js';
import { readSides, type Commit, type FileChange, type TextOf } from '../../git/commits.js';
import type { Git } from '../../git/git.js';
import { isInside } from '../../git/tree.js';
import { allRequirements, type Package } from '../../packages/package.js';
import { lowerBound, normalizeName } from '../../python/requirements.js';
import { compareVersions } from '../../python/versions.js';
import { groupBy, unique } from '../../support/collections.js';
import { someOf } from '../../support/words.js';
import type { History } from '../changes/history.js';
import { isUndone } from '../changes/reverts.js';
import { innerModuleOf } from '../places.js';

/** Warns where one commit adds a name to a provider and uses it in another that still accepts the first without it. */
export async function staleBoundWarnings(
  git: Git,
  givers: readonly History[],
  all: readonly Package[],
): Promise<string[]> {
  const modulesOf = ({ files }: Commit, { paths }: Package): FileChange[] =>
    files.filter((file) => file.after && file.path.endsWith('.py') && isInside(file.path, paths.code));
  const pairs = givers
    .flatMap((history) => {
      const { pkg: giver, release, commits } = history;
      const users = release === undefined ? [] : all.filter((user) => accepts(user, giver, release.version));
      return commits.flatMap((commit) => {
        const given = users.length > 0 && !isUndone(history, commit) ? modulesOf(commit, giver) : [];
        return (given.length > 0 ? users : []).map((user) => ({
          giver,
          user,
          commit,
          given,
          using: modulesOf(commit, user),
        }));
      });
    })
    .filter(({ using }) => using.length > 0);
  const textOf = await readSides(
    git,
    pairs.flatMap(({ given, using }) => [...given, ...using]),
  );

  const found = pairs
    .map((pair) => ({ ...pair, names: pair.using.flatMap((file) => newlyUsed(file, pair.given, pair.giver, textOf)) }))
    .filter(({ names }) => names.length > 0);
  return [...groupBy(found, ({ giver, user }) => `${user.id} ${giver.id}`).values()].flatMap((group) =>
    group.slice(0, 1).map(({ giver, user, commit }) => {
      const names = someOf(unique(group.flatMap((one) => one.names)), 3);
      const fix = `put "# use next version" after its requirement on ${giver.packageName}, and prepare again`;
      return `${user.id} uses ${names}, which ${commit.hash.slice(0, 10)} added to ${giver.id}, but still accepts a ${giver.id} without that; ${fix}`;
    }),
  );
}

function accepts(user: Package, giver: Package, released: string): boolean {
  return allRequirements(user).some(
    (requirement) =>
      user.id !== giver.id &&
      requirement.name === normalizeName(giver.packageName) &&
      compareVersions(lowerBound(requirement) ?? '0', released) <= 0,
  );
}

function newlyUsed(user: FileChange, given: readonly FileChange[], giver: Package, textOf: TextOf): string[] {
  if (!textOf(user.after).includes(giver.module)) return [];
  const [before, after] = [withoutProse(textOf(user.before)), withoutProse(textOf(user.after))];
  const imported = importsIn(after);
  return given.flatMap((file) => {
    const module = [giver.module, innerModuleOf(giver, file.path)].filter(Boolean).join('.');
    const [was, is] = [wordsIn(textOf(file.before)), wordsIn(textOf(file.after))];
    // Any new word counts here, since a module may offer names from a table as well as by defining them.
    const taken = imported.flatMap(([from, name]) => (from === module && is.has(name) && !was.has(name) ? name : []));
    const isModuleNew = !file.before && imported.some(([from, name]) => `${from}.${name}` === module);
    const own = definedNames(after);
    const called = [...definedNames(textOf(file.after))].filter(
      (name) => !was.has(name) && !own.has(name) && after.includes(`.${name}(`) && !before.includes(`.${name}(`),
    );
    return [...taken, ...(isModuleNew ? [module] : []), ...called];
  });
}

function wordsIn(source: string): Set<string> {
  return new Set(withoutProse(source).match(/\w+/g));
}

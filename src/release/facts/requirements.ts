import path from 'node:path';
import { releasesFor } from '../../packages/installable.js';
import { allRequirements, byPackageName, type Named, type Package } from '../../packages/package.js';
import { workspaceAt } from '../../packages/sources/workspace.js';
import type { Tags } from '../../packages/tags/tags.js';
import { normalizeName, specifierOf } from '../../python/requirements.js';
import { lazy } from '../../support/collections.js';
import type { WavecutError } from '../../support/errors.js';
import { folderMatcher } from '../../support/globs.js';
import { valueIfThere, valueOrDoubt } from '../../support/reading.js';
import { lineAt, textOfOldFile } from '../../support/text.js';
import type { Published, SiblingRequirement } from '../model.js';
import type { Scope } from './scope.js';

export async function publishedOf({ world }: Scope, packageName: string, doubts: WavecutError[]): Promise<Published[]> {
  const reading = await valueIfThere(world.index)?.reading(packageName);
  return ((reading && valueOrDoubt(reading, doubts)) ?? []).map(({ version, isYanked }) => ({ version, isYanked }));
}

/** Makes a reader of a package's requirements on the repository's other projects, with the releases that could meet them. */
export function requirementReader(
  scope: Scope,
  tags: Tags,
  doubts: WavecutError[],
): (pkg: Package, pyproject: string) => Promise<SiblingRequirement[]> {
  const siblings = byPackageName(scope.all);
  const excluded = lazy(() => excludedMembers(scope));
  return async (pkg, text) => {
    const found = allRequirements(pkg).map(async (requirement) => {
      const sibling: Named | undefined = siblings.get(requirement.name) ?? (await excluded()).get(requirement.name);
      if (!sibling || sibling.id === pkg.id || requirement.url !== undefined) return [];
      const published = await publishedOf(scope, sibling.packageName, doubts);
      const at = text.indexOf(requirement.text);
      return {
        text: requirement.text,
        specifier: specifierOf(requirement),
        line: at === -1 ? undefined : lineAt(text, at),
        isOptional: !pkg.requirements.includes(requirement),
        sibling: sibling.id,
        excludedFolder: siblings.has(requirement.name) ? undefined : sibling.dir,
        available: releasesFor(requirement, published, tags.releases(sibling)),
      };
    });
    return (await Promise.all(found)).flat();
  };
}

/** By name, the projects that the config excludes, and the members of the workspace that are no packages of ours. */
async function excludedMembers({ world: { project }, tree, all }: Scope): Promise<Map<string, Named>> {
  const { exclude } = project.config.packages;
  // A preset releases the rest of its repository by other means.
  const isMember = project.preset ? undefined : (await workspaceAt(tree, '.')).isMember;
  const isExcluded = exclude.length > 0 ? folderMatcher(exclude) : undefined;
  if (!isMember && !isExcluded) return new Map();
  const files = (await tree.list(['.'], 'pyproject.toml')).filter((file) => {
    const dir = path.posix.dirname(file);
    return (isExcluded?.(dir) === true || isMember?.(dir) === true) && !all.some((pkg) => pkg.dir === dir);
  });
  const named = [...(await tree.read(files))].flatMap(([file, bytes]) => {
    const packageName = /^name *= *["']([^"']+)/m.exec(textOfOldFile(bytes))?.[1];
    return packageName ? { id: normalizeName(packageName), packageName, dir: path.posix.dirname(file) } : [];
  });
  return new Map(named.map((one) => [one.id, one]));
}

import type { CommitTree } from '../git/tree.js';
import { loadPackages } from '../packages/load.js';
import { byPackageName, type Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import type { VersionSource } from '../packages/sources/version-source.js';
import { normalizeName } from '../python/requirements.js';
import { isSameVersion } from '../python/versions.js';
import type { Imitation } from './recipes.js';
import type { Siblings } from './suffix.js';

export interface Target {
  pkg: Package;
  /** Such as rc1; empty for the final version. */
  suffix: string;
  imitation?: Imitation;
}

/** Texts that take the place of the commit's files, by path. */
export type Edits = Record<string, string>;

export function siblingsOf(wave: readonly Target[], all: readonly Package[]): Siblings {
  const inWave = wave.map(
    ({ pkg, suffix }) => [normalizeName(pkg.packageName), { version: pkg.version, suffix }] as const,
  );
  return { inWave: new Map(inWave), inRepository: new Set(byPackageName(all).keys()) };
}

/** What gives each target its suffix. */
export async function suffixEdits(
  project: Project,
  targets: readonly Target[],
  { tree, wave = targets }: { tree: CommitTree; wave?: readonly Target[] },
): Promise<Map<Package, Edits>> {
  const suffixed = targets.filter(({ suffix }) => suffix !== '');
  if (suffixed.length === 0) return new Map();
  const { withSuffix } = await import('./suffix.js');
  // With a prefix, a name alone tells whether it is ours.
  const siblings = siblingsOf(wave, project.config.packages.prefix ? [] : await loadPackages(project, tree));
  const files = await tree.read(
    suffixed.flatMap(({ pkg }) => [pkg.paths.pyproject ?? [], versionPlacesOf(pkg).map(({ file }) => file)].flat()),
  );

  const editsOf = ({ pkg, suffix }: Target): Edits => {
    const edits: Edits = {};
    const edit = (file: string | undefined, change: (text: string) => string): void => {
      const text = file && (edits[file] ?? files.get(file)?.toString());
      if (file && text !== undefined) edits[file] = change(text);
    };
    const version = pkg.version + suffix;
    edit(
      pkg.paths.pyproject,
      (text) =>
        pkg.buildRules?.withSuffix(text, suffix, (name) => siblings.inWave.get(name)?.suffix) ??
        withSuffix(text, suffix, siblings, project.config),
    );
    for (const source of versionPlacesOf(pkg)) {
      edit(source.file, (text) =>
        isSameVersion(source.read(text)[0]?.version ?? '', version) ? text : source.write(text, version),
      );
    }
    return edits;
  };
  return new Map(suffixed.map((target) => [target.pkg, editsOf(target)]));
}

/** Where the backend reads the version. A manifest's is repeated in pyproject.toml. */
function versionPlacesOf({ conventions, versionSource, versionCopies, buildRules }: Package): VersionSource[] {
  if (conventions.isGenerated || versionSource.isTag) return [];
  return [versionSource, ...(buildRules ? versionCopies : [])];
}

import type { Config } from '../config/schema.js';
import { parseArtifactName, type ArtifactName } from '../packages/artifacts.js';
import type { Package } from '../packages/package.js';
import { valueAt } from '../support/collections.js';
import { WavecutError } from '../support/errors.js';
import { commandsBefore } from './before.js';
import type { Recipe } from './recipes.js';

export interface BuiltFile {
  file: string;
  path: string;
  sha256: string;
}

/** Whether a file is the same as the one of its name that is out already; `undefined` where none is. */
export type Comparison = (built: BuiltFile) => Promise<boolean | undefined>;

export interface Index {
  counterpart(name: ArtifactName): Promise<{ sha256(): Promise<string> } | undefined>;
}

export function comparisonWithIndex(index: Index | undefined): Comparison {
  return async ({ file, sha256 }) => {
    const name = parseArtifactName(file);
    const published = name && (await index?.counterpart(name));
    return published && (await published.sha256()) === sha256;
  };
}

export function recipeOf(pkg: Package): Recipe {
  return pkg.conventions.recipe;
}

/** wavecut 0.1 built every package by the export recipe, but knew only project.version, and no build.before. */
export function mayHaveOlderRecipe(pkg: Package, config: Config): boolean {
  const hasFixedVersion = valueAt(pkg.pyproject, ['project', 'version']) !== undefined;
  return recipeOf(pkg) === 'standard' && hasFixedVersion && commandsBefore(config, pkg).length === 0;
}

/** The files of a wave that are out already. What they show of a package's recipe holds for its further builds. */
export class EarlierBuild {
  /** The ids of the packages that only the older recipe reproduces. */
  readonly older = new Set<string>();

  constructor(private readonly compare: Comparison) {}

  /** Builds by the standard recipe, unless only the older one gives the files that are out. */
  async follow({ id }: Package, build: (recipe: Recipe) => Promise<BuiltFile[]>): Promise<BuiltFile[]> {
    if (this.older.has(id)) return build('export');
    const standard = await build('standard').catch(asValue);
    if (Array.isArray(standard) && (await this.matches(standard)) !== false) return standard;
    if (!Array.isArray(standard) && standard.code === 'unsound-build') throw standard;

    const exported = await build('export').catch(asValue);
    if (Array.isArray(exported) && (await this.matches(exported)) === true) {
      this.older.add(id);
      return exported;
    }
    if (Array.isArray(standard)) return standard;
    throw standard;
  }

  private async matches(files: readonly BuiltFile[]): Promise<boolean | undefined> {
    const verdicts = (await Promise.all(files.map(this.compare))).filter((verdict) => verdict !== undefined);
    return verdicts.length === 0 ? undefined : verdicts.every(Boolean);
  }
}

function asValue(error: unknown): WavecutError {
  if (error instanceof WavecutError) return error;
  throw error;
}

import type { ArtifactKind } from '../packages/artifacts.js';

/** `standard` builds as `uv build` does. `export` builds both files from the package's folder alone. */
export type Recipe = 'standard' | 'export';

/** A build that follows how someone else built, and is only compared. No fault of the files stops it. */
export interface Imitation {
  recipe: Recipe;
  kinds: readonly ArtifactKind[];
  /** Whether the sdist is packed anew, as wavecut does with some backends. */
  repacks: boolean;
  isWheelFromTree: boolean;
  /** Whether the .gitignore files above the package are gone, as in a job that was handed only its folder. */
  isAlone: boolean;
  /** The tag for the backend to take the version from; with none, it is told the version. */
  tag: string | null;
  /** Which submodules are checked out, as far as the clone has them. By default, those that the package needs. */
  submodules?: 'all' | 'none';
}

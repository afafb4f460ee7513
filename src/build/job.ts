import type { ArtifactKind } from '../packages/artifacts.js';
import type { Edits } from './edits.js';
import type { Imitation, Recipe } from './recipes.js';
import type { Submodule } from './submodules.js';

export interface BuildJob {
  recipe: Recipe;
  commit: string;
  dir: string;
  /** The paths of its import roots. */
  code: string[];
  epoch: number;
  /** Of an environment with the backend. */
  python: string;
  backend: string;
  backendPath: string[];
  kinds: readonly ArtifactKind[];
  edits: Edits;
  /** Removed once the assets are made. */
  hidden: string[];
  /** The version, for a backend that would take it from a tag. */
  tagVersion: string | null;
  imitation: Imitation | null;
  /** Checked out before the commands run. One that has a problem fails the job, unless a command fetches it. */
  submodules: Submodule[];
  before: string[][];
  /** With a list, these paths must hold files once the commands and the asset step have run. */
  assetsToMake: string[] | null;
  hasAssetStep: boolean;
  /** False until the backend was asked what else it needs. */
  hasAllRequirements: boolean;
  out: string;
}

/** What a wheel has, as far as its entry points care. */
export interface WheelListing {
  members: string[];
  /** The text of its entry_points.txt. */
  entryPoints: string;
}

export type BuildAnswer =
  | { files: { file: string; sha256: string; listing?: WheelListing }[]; zlibNg: boolean }
  | { needs: string[] }
  | { error: string; isUnsound?: boolean };

/** What a worker asks for in the middle of a job, since it takes the network and the user's logins. */
export type Question = { requirements: string[] } | { pointers: Record<string, string>; fetches: boolean };

/** Hands a job to the slot's worker. */
export type Slot = (job: BuildJob, reply: (question: Question) => Promise<unknown>) => Promise<BuildAnswer>;

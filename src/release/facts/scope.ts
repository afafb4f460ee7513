import type { CommitTree } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import type { Flow } from '../model.js';
import type { WaveState } from '../state/wave-state.js';
import type { World } from '../state/world.js';

/** What a command is about. */
export interface Scope {
  flow: Flow;
  /** With the ledger of releases in its tags. */
  world: World;
  tree: CommitTree;
  /** Every package of that commit. */
  all: readonly Package[];
  /** With the other members of their groups. */
  selected: readonly Package[];
  /** The commit was given by a ref, so what is checked out plays no part. */
  isPinned?: boolean;
  /** What `--branch` said. */
  branch?: string;
  /** The wave of the command's date, as far as it has come. */
  wave?: { date: string; state?: WaveState };
  /** The other waves, where their claims count. */
  others?: readonly WaveState[];
}

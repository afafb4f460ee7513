import type { Config } from '../../config/schema.js';
import type { Tree } from '../../git/tree.js';
import type { Package } from '../package.js';
import type { Project } from '../project.js';

/** One way in which a repository may keep its packages. */
export interface PackageSource {
  /** What it looks for, to say when nothing is found. */
  sought(config: Config): string;
  /** The packages of a tree; none where the tree is not of this kind. With `ids`, it may leave out all others. */
  find(project: Project, tree: Tree, ids?: readonly string[]): Promise<Package[]>;
}

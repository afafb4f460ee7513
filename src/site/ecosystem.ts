import type { Reading } from '../code/definitions.js';
import type { Tree } from '../git/tree.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import type { ConnectionType, ProviderFacts } from './registry/model.js';

/** What docs and the registry ask of a preset. */
export interface Ecosystem {
  /** In the order in which pages show them. */
  kinds: readonly Kind[];
  /** What people call some packages that others build on, by package name. */
  labels?: ReadonlyMap<string, string>;
  readListing(pkg: Package, tree: Tree): Promise<Listing>;
  readingOf(tree: Tree): Promise<Reading>;
  /** The values for connections.liquid. */
  formOf?(connection: ConnectionType): object;
  /** One more chart, which counts the packages by a label. */
  tally?: {
    title: string;
    labelOf: (one: ProviderFacts) => string | undefined;
    order: (a: string, b: string) => number;
  };
  /** The words that the config's name of a docs command stands for, where the repository has that command. */
  docsCommand?: string[];
}

export interface Kind {
  type: string;
  label: string;
  /** Names of the base classes. */
  bases?: readonly string[];
  /** In place of the integration as a class's category, and of the module in its id. */
  category?: string;
  idPart?: string;
  /** What users import, where that is not the class itself. */
  importLine?: string;
  /** A parameter that a base outside the package requires. */
  requires?: { name: string; type: string; description: string; origin: string };
}

/** What a package declares about its code. */
export interface Listing {
  integrations: { name: string; tags: string[] }[];
  /** Files that may exist, the best first. */
  logos: string[];
  /** The integrations of each module. The last is its category. */
  modules: Map<string, string[]>;
  /** Classes and functions that are listed by their own import path, and perhaps under another name. */
  named: Map<string, { type: string; name?: string }>;
  /** The classes whose details `connections` needs. */
  inspected: string[];
  connections(details: Record<string, unknown>): ConnectionType[];
  /** A class's kind, from those that its bases have, nearest first. One without a kind is left out. */
  typeOf(inherited: readonly string[], bases: readonly string[], module: string): string | undefined;
}

declare module '../packages/preset.js' {
  interface Preset {
    site(project: Project): Promise<Ecosystem>;
  }
}

const NOTHING_LISTED: Listing = {
  integrations: [],
  logos: [],
  modules: new Map(),
  named: new Map(),
  inspected: [],
  connections: () => [],
  typeOf: ([nearest = 'class']) => nearest,
};

export async function ecosystemOf(project: Project): Promise<Ecosystem> {
  const plain = { kinds: [], readListing: () => Promise.resolve(NOTHING_LISTED), readingOf: () => Promise.resolve({}) };
  return (await project.preset?.site(project)) ?? plain;
}

import type { ConfigInput } from '../config/schema.js';
import type { Tree } from '../git/tree.js';
import type { PackageSource } from './sources/source.js';

/**
 * The names, rules and generated files of one ecosystem. Each part of wavecut adds what it asks of a preset to this
 * interface, beside the code that asks.
 */
export interface Preset {
  /** They are tried before the plain ones. */
  sources: (() => Promise<PackageSource>)[];
  /** The settings that go below a repository's own, lowest first; none for a repository that is not of its kind. */
  settingsFor(tree: Tree, own: ConfigInput): Promise<ConfigInput[] | undefined>;
  /** The same with no repository, where only the names of some files can tell. */
  settingsForFiles(names: readonly string[], own: ConfigInput): ConfigInput[];
}

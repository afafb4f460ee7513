import type { Config, ConfigInput } from '../config/schema.js';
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
  /** The other kinds of package that such a repository releases. */
  lines?: Line[];
  /** What goes above a repository's own settings, since those were written for its usual packages. */
  overrides?(config: Config): Config;
}

/** Packages that go out in waves of their own, by the rules of another preset. */
export interface Line {
  /** The pattern of those waves' tags. */
  waveTag: string;
  /** Whether a name is that of one of its packages. */
  has(name: string, tree: Tree): Promise<boolean>;
  open(): Promise<Preset>;
}

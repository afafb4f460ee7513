import path from 'node:path';
import { CONFIG_NAMES, findConfigFile } from '../config/find.js';
import { CONFIG_FILE, parseConfig, resolveConfig } from '../config/load.js';
import type { Config, ConfigInput } from '../config/schema.js';
import { Git } from '../git/git.js';
import { CommitTree, WorkTree, type Tree } from '../git/tree.js';
import { InputError } from '../support/errors.js';
import { displayPath } from '../support/files.js';
import { decodeText, readTextFile } from '../support/text.js';
import { lineMeant, type About } from './lines.js';
import type { Preset } from './preset.js';

/** A repository with its settings. */
export interface Project {
  root: string;
  git: Git;
  config: Config;
  /** The files as they are on disk or, for whoever judges a commit, as they are in it. */
  workTree: Tree;
  /** All that are known, and the one whose conventions this repository follows. */
  presets: readonly Preset[];
  preset?: Preset;
  /** The patterns of the tags of waves that are not of these packages. */
  otherWaveTags: string[];
  /** In a rehearsal, the folder that takes the uploads. The configured index is then only read. */
  uploadsTo?: string;
  /** For a look at old commits: packages that only their build backend can describe are left out. */
  asksNoBackend?: boolean;
}

export interface ProjectOptions {
  presets: readonly Preset[];
  repo?: string;
  config?: string;
  /** The commit to be worked on. It gives the config and the preset when what is checked out does not. */
  ref?: string;
  /** In place of the config file. */
  settings?: ConfigInput;
  about?: About;
}

export async function openProject(options: ProjectOptions): Promise<Project> {
  const project = await findProject(options);
  if (project) return project;
  const fix = options.repo === undefined ? 'change to one, or pass --repo DIR' : 'check --repo';
  throw new InputError('not-a-repository', `${path.resolve(options.repo ?? '.')} is not in a git repository; ${fix}`);
}

export async function findProject(options: ProjectOptions): Promise<Project | undefined> {
  const git = await Git.find(path.resolve(options.repo ?? '.'));
  return git && projectOf(git, options);
}

export async function projectOf(git: Git, options: Omit<ProjectOptions, 'repo'>): Promise<Project> {
  const { root } = git;
  const workTree = new WorkTree(git);
  const commit = options.ref === undefined ? undefined : await git.findCommit(options.ref);
  const refTree = commit === undefined ? undefined : new CommitTree(git, commit);

  const onDisk = options.config ?? findConfigFile(root);
  const [committed] = (onDisk === undefined && (await refTree?.read(CONFIG_NAMES))) || [];
  const file = path.resolve(onDisk ?? path.join(root, committed?.[0] ?? CONFIG_FILE));
  const shown = displayPath(file);
  const text = onDisk === undefined ? committed && decodeText(committed[1], shown) : readTextFile(file, { shown });
  const own = options.settings ?? (text === undefined ? {} : parseConfig(text, shown));
  const { presets } = options;
  const settings = await Promise.all(presets.map((preset) => preset.settingsFor(refTree ?? workTree, own)));
  const preset = presets[settings.findIndex(Boolean)];
  const usual = resolveConfig(own, settings.find(Boolean) ?? [], path.dirname(file));
  const lines = own.preset === 'none' ? [] : (preset?.lines ?? []);
  const line = await lineMeant(lines, options.about ?? {}, git, refTree ?? workTree);
  if (line) return projectOf(git, { ...options, presets: [await line.open()] });

  const config = preset?.overrides?.(usual) ?? usual;
  const otherWaveTags = [usual.tags.wave, ...lines.map(({ waveTag }) => waveTag)].filter(
    (one) => one !== config.tags.wave,
  );
  return { root, git, config, workTree, presets, preset, otherWaveTags };
}

/** The settings for a command that can do without a repository, as far as the names of its files tell. */
export function configForFiles({ config: file, presets }: ProjectOptions, names: readonly string[] = []): Config {
  const own = file === undefined ? {} : parseConfig(readTextFile(file), file);
  const settings = presets.flatMap((preset) => preset.settingsForFiles(names, own));
  return resolveConfig(own, settings, path.dirname(path.resolve(file ?? CONFIG_FILE)));
}

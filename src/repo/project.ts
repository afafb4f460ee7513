import { existsSync } from 'node:fs';
import path from 'node:path';
import { CONFIG_FILE, parseConfig, resolveConfig, type RepositoryKind } from '../config/load.js';
import { AIRFLOW_NAMESPACE, AIRFLOW_PREFIX } from '../config/presets.js';
import type { Config, ConfigInput } from '../config/schema.js';
import { InputError } from '../support/errors.js';
import { displayPath } from '../support/files.js';
import { decodeText, readTextFile } from '../support/text.js';
import { Git } from './git.js';
import { locateProviders, MANIFEST } from './layouts.js';
import { CommitTree, WorkTree, type Tree } from './tree.js';

/** A repository with its settings. */
export interface Project {
  root: string;
  git: Git;
  config: Config;
  workTree: WorkTree;
}

export interface ProjectOptions {
  repo?: string;
  config?: string;
  /** The commit to be worked on. It gives the config and the preset when what is checked out does not. */
  ref?: string;
}

export async function openProject(options: ProjectOptions = {}): Promise<Project> {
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

  const file = path.resolve(options.config ?? path.join(root, CONFIG_FILE));
  const shown = displayPath(file);
  const isOnDisk = options.config !== undefined || existsSync(file);
  const text = isOnDisk ? readTextFile(file, { shown }) : await refTree?.readText(CONFIG_FILE);
  const own = text === undefined ? {} : parseConfig(text, shown);
  const config = resolveConfig(own, await kindOf(refTree ?? workTree, own), path.dirname(file));
  return { root, git, config, workTree };
}

/** The settings for a command that can do without a repository. */
export function configWithoutRepository(file: string | undefined, kind: RepositoryKind = 'providers'): Config {
  const own = file === undefined ? {} : parseConfig(readTextFile(file), file);
  return resolveConfig(own, kind, path.dirname(path.resolve(file ?? CONFIG_FILE)));
}

/** The same, with Airflow's preset where the files are Airflow's. */
export function configForFiles(file: string | undefined, names: readonly string[]): Config {
  const archives = names.filter((name) => /\.(tar\.gz|whl)$/.test(name));
  const isAirflow =
    archives.length > 0 && archives.every((name) => name.replaceAll('_', '-').startsWith(AIRFLOW_PREFIX));
  return configWithoutRepository(file, isAirflow ? 'airflow' : 'providers');
}

async function kindOf(tree: Tree, own: ConfigInput): Promise<RepositoryKind> {
  const { root = 'providers', namespace = AIRFLOW_NAMESPACE } = own.packages ?? {};
  const locations = await locateProviders(tree, { root, namespace });
  if (locations.length === 0) return 'workspace';
  const manifests = await tree.read(locations.map(({ dir }) => `${dir}/${MANIFEST}`));
  // A damaged file gives no name here; it is reported when the provider is read.
  const names = [...manifests].flatMap(
    ([file, bytes]) =>
      /^["']?package-name["']?\s*:\s*["']?(\S+)/m.exec(decodeText(bytes, file, { lenient: true }))?.[1] ?? [],
  );
  return names.length > 0 && names.every((name) => name.startsWith(AIRFLOW_PREFIX)) ? 'airflow' : 'providers';
}

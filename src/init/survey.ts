import path from 'node:path';
import type { ConfigInput } from '../config/schema.js';
import { repositoryOnGithub } from '../packages/links.js';
import { loadPackages } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import { projectOf, type Project } from '../packages/project.js';
import { dynamicMembers } from '../packages/sources/workspace.js';
import { Tags } from '../packages/tags/tags.js';
import { isRecord, valueAt } from '../support/collections.js';
import { parseToml } from '../support/toml.js';
import { splitCredentials } from '../support/urls.js';

const TAG_PATTERNS = ['{name}', '{id}', 'providers-{id}'].flatMap((start) =>
  ['/', '/v', '-', '-v', '@', '@v', '==', '_v'].map((middle) => `${start}${middle}{version}`),
);

declare module '../packages/preset.js' {
  interface Preset {
    /** The start of a config, for a repository whose packages only this preset can find. */
    suggestSettings(project: Project): Promise<ConfigInput | undefined>;
  }
}

export interface Survey {
  packages: Package[];
  /** What the repository shows, and the defaults do not already say. */
  settings: ConfigInput;
  /** The providers that have a tag in the chosen pattern. */
  tagged: number;
}

/** Works out a config from the repository's files, tags and remote. */
export async function surveyRepository(found: Project): Promise<Survey> {
  const files = await found.workTree.list(['.']);
  const [suggested] = (await Promise.all(found.presets.map((preset) => preset.suggestSettings(found)))).filter(Boolean);
  const folder = suggested ? undefined : await workspaceFolder(found, files);
  const first = await projectOf(found.git, {
    presets: found.presets,
    settings: suggested ?? { packages: { root: folder } },
  });
  const exclude = suggested ? [] : await dynamicMembers(found.workTree, first.config);
  const project = { ...first, config: { ...first.config, packages: { ...first.config.packages, exclude } } };
  const pkgs = await loadPackages(project);

  const { all } = await Tags.read(project);
  const taggedWith = (pattern: string): number => {
    const tags = new Tags({ ...project.config, tags: { ...project.config.tags, package: pattern } }, all);
    return pkgs.filter((pkg) => tags.versions(pkg).length > 0).length;
  };
  const { pattern, tagged } = [project.config.tags.package, ...TAG_PATTERNS]
    .map((one) => ({ pattern: one, tagged: taggedWith(one) }))
    .reduce((best, one) => (one.tagged > best.tagged ? one : best));
  if (suggested?.preset) return { packages: pkgs, tagged, settings: suggested };

  const packages = { ...suggested?.packages, ...(folder && { root: folder }), ...(exclude.length > 0 && { exclude }) };
  const [repository, index] = [
    await githubRepository(project),
    await uvIndex(project, `${folder ?? '.'}/pyproject.toml`),
  ];
  const settings = {
    ...(Object.keys(packages).length > 0 && { packages }),
    tags: { package: pattern },
    ...(repository && { github: { repository } }),
    ...(index && { index }),
  };
  return { packages: pkgs, tagged, settings };
}

/** The folder of a uv workspace that is not at the root. */
async function workspaceFolder({ workTree }: Project, files: readonly string[]): Promise<string | undefined> {
  const pyprojects = await workTree.read(files.filter((file) => path.posix.basename(file) === 'pyproject.toml'));
  const folders = [...pyprojects].flatMap(([file, bytes]) =>
    bytes.includes('[tool.uv.workspace]') ? path.posix.dirname(file) : [],
  );
  return folders.includes('.') ? undefined : folders.sort((a, b) => a.length - b.length)[0];
}

async function githubRepository({ git, config }: Project): Promise<string | undefined> {
  const { stdout } = await git.attempt(['remote', 'get-url', config.git.remote]);
  return repositoryOnGithub(stdout.toString().trim());
}

/** The index that `uv publish` is set up for. */
async function uvIndex({ workTree }: Project, file: string): Promise<ConfigInput['index']> {
  const indexes = [valueAt(parseToml((await workTree.readText(file)) ?? '', file), ['tool', 'uv', 'index'])].flat();
  const [index, ...others] = indexes.filter(isRecord).filter((one) => 'publish-url' in one);
  if (!index || others.length > 0) return undefined;
  return {
    simple: splitCredentials(String(index.url)).url,
    upload: splitCredentials(String(index['publish-url'])).url,
  };
}

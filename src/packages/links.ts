import type { Config } from '../config/schema.js';
import { replaceRanges } from '../support/text.js';
import { tomlStrings } from '../support/toml-spans.js';
import { escapeRegExp, fillPattern } from '../support/words.js';
import type { Package } from './package.js';

/** A page of the repository on GitHub, such as `pull/12`, where the config names the repository. */
export function githubUrl({ github }: Config, page: string): string | undefined {
  return github.repository && `${github.url.replace(/\/$/, '')}/${github.repository}/${page}`;
}

export function docsUrl({ project }: Config, pkg: Pick<Package, 'packageName'>, version: string): string | undefined {
  return project.docs && fillPattern(project.docs, { name: pkg.packageName, version });
}

/** The owner/name in the address of a git remote on GitHub. */
export function repositoryOnGithub(remoteUrl: string): string | undefined {
  return /github\.com[:/]([\w.-]+\/[\w.-]+?)(\.git)?\/?$/.exec(remoteUrl)?.[1];
}

/** Moves the links to the provider's docs and files from some versions to another. Prose about a version stays. */
export function withLinksTo(
  text: string,
  version: string,
  old: readonly string[],
  pkg: Package,
  config: Config,
): string {
  const name = pkg.packageName
    .split(/[-_.]+/)
    .map(escapeRegExp)
    .join('[-_.]');
  const versions = `(?:${old.map(escapeRegExp).join('|')})`;
  const [docs] = docsUrl(config, pkg, '\0')?.split('\0') ?? [];
  const places = [
    `(?<=/${name}/)${versions}(?![\\w!+-]|\\.\\w)`,
    `(?<=/${name}-)${versions}(?=\\.tar\\.gz|-py\\d)`,
    `(?<=\\b${name} )${versions}(?= (?:sdist|wheel)\\b)`,
    ...(docs ? [`(?<=${escapeRegExp(docs)})${versions}(?![\\w!+-]|\\.\\w)`] : []),
  ];
  return text.replace(new RegExp(places.join('|'), 'g'), version);
}

/** The same, for the addresses under `project.urls` of a pyproject.toml. */
export function withProjectLinksTo(
  text: string,
  version: string,
  old: readonly string[],
  pkg: Package,
  config: Config,
): string {
  const links = tomlStrings(text).filter(({ keys }) => keys[0] === 'project' && keys[1] === 'urls');
  return replaceRanges(
    text,
    links.map(({ start, end }) => ({
      start,
      end,
      text: withLinksTo(text.slice(start, end), version, old, pkg, config),
    })),
  );
}

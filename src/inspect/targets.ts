import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { loadPackages } from '../packages/load.js';
import { byPackageName } from '../packages/package.js';
import { configForFiles, findProject, openProject, type Project, type ProjectOptions } from '../packages/project.js';
import { Tags } from '../packages/tags/tags.js';
import { openIndex } from '../pypi/index-view.js';
import { normalizeName } from '../python/requirements.js';
import { isSameVersion, isVersion } from '../python/versions.js';
import { unique } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import { isFolder } from '../support/files.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import { inspectReleases, type InspectOptions, type ReleaseReport } from './inspect.js';
import { parseDistribution } from './read/file-names.js';
import { releasesOfFiles, releasesOnIndex, type Repository, type StoredRelease } from './read/history.js';
import { pipIndex } from './read/pip-index.js';

/** Inspects files, folders and published releases. A repository is used only if it has one of these packages. */
export async function inspectTargets(
  targets: readonly string[],
  options: InspectOptions & ProjectOptions,
  ui: Ui,
): Promise<ReleaseReport[]> {
  const pins = unique(targets.filter((target) => !existsSync(target))).map(parsePin);
  const paths = unique(targets.filter((target) => existsSync(target)).flatMap(filesAt));
  const releases = releasesOfFiles(paths);
  const names = [...releases, ...pins].map(({ name }) => name);
  if (options.against !== undefined && names.length > 1) {
    throw new InputError('usage', '--against names one version, so it needs exactly one release to inspect');
  }
  const project = await (options.repo === undefined ? findProject : openProject)({
    ...options,
    about: { found: names },
  });
  const repository = project && (await repositoryWith(project, names, pins.length === 0 ? releases : []));
  // A project that only uses inspect may have a config, and no package that wavecut can find.
  const found =
    project?.config ??
    configForFiles(
      options,
      paths.map((file) => path.basename(file)),
    );
  const config = (repository ?? options.config) ? found : { ...found, index: undefined };
  const isPipIndex = typeof config.index !== 'string' && config.index?.simple === undefined;
  const index = (isPipIndex ? undefined : (await openIndex(config, ui))?.index) ?? pipIndex();

  for (const { name, version } of pins) {
    const release = releasesOnIndex(name, await index.filesOf(name)).find((one) => isSameVersion(one.version, version));
    if (!release) {
      throw new InputError('unknown-version', `${name} ${version} is not on the index; check the name and the version`);
    }
    releases.push(release);
  }
  // A file that is named by itself says nothing about the other platforms of its release.
  const partial = targets.filter((target) => !isFolder(target)).map((target) => parseDistribution(target)?.name);
  return inspectReleases(
    { ...options, releases, config, index, repository, isPartial: ({ name }) => partial.includes(name) },
    ui,
  );
}

function parsePin(target: string): { name: string; version: string } {
  const [, name, version = ''] = /^([a-z0-9][\w.-]*)==(.+)$/i.exec(target) ?? [];
  if (name !== undefined && isVersion(version)) return { name: normalizeName(name), version };
  throw new InputError('usage', `${target} is not a file, a folder or NAME==VERSION`);
}

function filesAt(target: string): string[] {
  const all = isFolder(target) ? readdirSync(target).map((file) => path.resolve(target, file)) : [path.resolve(target)];
  const files = all.filter(parseDistribution).sort();
  if (files.length > 0) return files;
  throw new InputError(
    'no-artifacts',
    `${target} ${isFolder(target) ? 'holds no' : 'is not named like an'} sdist or wheel`,
  );
}

async function repositoryWith(
  project: Project,
  names: readonly string[],
  given: readonly StoredRelease[],
): Promise<Repository | undefined> {
  const packages = byPackageName(valueIfThere(await takeReading(() => loadPackages(project))) ?? []);
  if (!names.some((name) => packages.has(name))) return undefined;
  // Files with the versions of the working tree are taken to be built from it.
  const isCurrent =
    given.length > 0 && given.every(({ name, version }) => isSameVersion(packages.get(name)?.version ?? '', version));
  return { project, packages, tags: await Tags.read(project), tree: isCurrent ? project.workTree : undefined };
}

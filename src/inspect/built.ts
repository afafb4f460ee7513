import { recipeOf } from '../build/earlier-build.js';
import type { CommitTree } from '../git/tree.js';
import { hasWheelsFromElsewhere } from '../packages/attachments.js';
import { loadPackages } from '../packages/load.js';
import { byPackageName, type Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import type { Tags } from '../packages/tags/tags.js';
import type { IndexView } from '../pypi/index-view.js';
import type { Finding } from '../support/findings.js';
import type { Ui } from '../support/ui.js';
import { inspectReleases, type InspectOptions, type InspectRequest } from './inspect.js';
import { releasesOfFiles, type StoredRelease } from './read/history.js';

export interface BuiltFiles extends InspectOptions {
  project: Project;
  /** The commit that the files were built from. */
  tree: CommitTree;
  tags: Tags;
  view: IndexView | undefined;
  /** Paths of final sdists and wheels. Other files are ignored. */
  files: readonly string[];
  /** Every package of that commit, if they are loaded already. */
  packages?: readonly Package[];
}

/** For the release flows: inspects files that wavecut has just built. Each finding's `file` is the package's id. */
export async function inspectBuilt(built: BuiltFiles, { ui }: { ui: Ui }): Promise<Finding[]> {
  const request = await requestForBuilt(built);
  const reports = request.releases.length > 0 ? await inspectReleases(request, ui) : [];
  return reports.flatMap(({ id, findings }) => findings.map((finding) => ({ ...finding, file: id })));
}

export async function requestForBuilt({
  project,
  tree,
  tags,
  view,
  files,
  ...rest
}: BuiltFiles): Promise<InspectRequest> {
  const { config, presets } = project;
  const packages = byPackageName(rest.packages ?? (await loadPackages(project, tree)));
  const isWheelFromSdist = ({ name }: StoredRelease): boolean => {
    const pkg = packages.get(name);
    return pkg !== undefined && recipeOf(pkg) === 'standard' && !hasWheelsFromElsewhere(config, pkg);
  };
  const releases = releasesOfFiles(files).filter(({ name }) => packages.has(name));
  return {
    ...rest,
    releases,
    config,
    presets,
    index: view,
    repository: { project, tree, tags, packages },
    isWheelFromSdist,
  };
}

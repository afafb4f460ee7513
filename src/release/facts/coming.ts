import { isChickenEgg, type Package } from '../../packages/package.js';
import { versionsAt } from '../../packages/tags/ledger.js';
import { withoutStrays } from '../../packages/tags/strays.js';
import { Tags } from '../../packages/tags/tags.js';
import { nextVersionComments } from '../../python/next-version.js';
import { compareVersions, isSameVersion, withoutDev } from '../../python/versions.js';
import { lazy } from '../../support/collections.js';
import type { WavecutError } from '../../support/errors.js';
import { valueIfThere } from '../../support/reading.js';
import { decodeText } from '../../support/text.js';
import type { ComingFacts, PastRelease } from '../model.js';
import { filesOf } from '../state/dist.js';
import { changelogOf, readChanges } from './changes.js';
import type { FoundPackage } from './packages.js';
import { publishedOf, requirementReader } from './requirements.js';
import type { Scope } from './scope.js';

/** What the rules need to know of the packages that may go out. `mainTip` is given on a maintenance branch. */
export async function readComing(
  scope: Scope,
  found: readonly FoundPackage[],
  mainTip: string | undefined,
  doubts: WavecutError[],
): Promise<Map<Package, ComingFacts>> {
  if (found.length === 0) return new Map();
  const { world, tree, all } = scope;
  const { project } = world;
  const { config } = project;
  const packages = found.map(({ pkg }) => pkg);
  const [files, real, mainVersions] = await Promise.all([
    tree.read(packages.flatMap(({ paths }) => paths.pyproject ?? [])),
    withoutStrays(project, world.tags, all),
    mainTip === undefined ? undefined : versionsOnMain(scope, packages, mainTip),
  ]);
  const [requirementsOf, pastOf] = [requirementReader(scope, real, doubts), pastReader(scope, mainTip)];
  const released = valueIfThere(world.dist)?.released;

  const read = async ({ pkg, survey }: FoundPackage): Promise<[Package, ComingFacts]> => {
    const pyproject = pkg.paths.pyproject ?? pkg.dir;
    const text = decodeText(files.get(pyproject) ?? Buffer.alloc(0), pyproject);
    // Without a list of versions, a tag above the version in the file is no stray but the very fault to be found.
    const tags = pkg.conventions.listsVersions ? real : world.tags;
    const earlier = tags.releases(pkg).find(({ version }) => compareVersions(version, pkg.version) < 0);
    const facts: ComingFacts = {
      previous: (survey ? survey.release : earlier)?.version,
      releases: await pastOf(pkg, tags),
      published: await publishedOf(scope, pkg.packageName, doubts),
      mainVersion: mainVersions?.get(pkg),
      isInReleaseFolder: released && filesOf(config, released, [pkg]).length > 0,
      countsPrereleases: pkg.conventions.countsPrereleases,
      changes: survey ? await readChanges(project, tree.commit, survey, pkg) : [],
      changelog: survey?.hasChangelog ? changelogOf(survey, pkg) : undefined,
      pyproject,
      requirements: await requirementsOf(pkg, text),
      nextVersionLines: nextVersionComments(text).map(({ line }) => line),
      looseBackend: pkg.buildSystem?.requires.find((requirement) => !requirement.includes('==')),
      chickenEgg: isChickenEgg(pkg) ? `${config.packages.core}>=${pkg.minCore ?? ''}` : undefined,
    };
    return [pkg, facts];
  };
  return new Map(await Promise.all(found.map(read)));
}

/** Git is asked where the tags lie only if one of them may stand in the way. */
function pastReader(
  { world, tree }: Scope,
  mainTip: string | undefined,
): (pkg: Package, tags: Tags) => Promise<PastRelease[]> {
  const having = (filter: string): (() => Promise<Tags>) => lazy(() => Tags.read(world.project, undefined, [filter]));
  const [history, later] = [having(`--merged=${tree.commit}`), having(`--contains=${tree.commit}`)];
  const main = having(`--merged=${mainTip ?? ''}`);
  return async (pkg, tags) => {
    const past = tags.versions(pkg).filter(({ version }) => !isSameVersion(version, pkg.version));
    const matters = mainTip !== undefined || past.some(({ version }) => compareVersions(version, pkg.version) > 0);
    const [before, after, onMain] = matters
      ? await Promise.all([history(), later(), mainTip ? main() : undefined])
      : [];
    return past
      .sort((a, b) => b.date.getTime() - a.date.getTime())
      .map(({ version, name }) => ({
        version,
        tag: name,
        // A release that only the index knows was found in this history.
        place: !before || before.get(name) || !tags.get(name) ? 'history' : after?.get(name) ? 'later' : 'beside',
        isOnMain: onMain?.get(name) !== undefined,
      }));
  };
}

/** The unreleased version that the main branch has moved on to since this branch left it, or develops towards. */
async function versionsOnMain(
  { world: { project, tags }, tree }: Scope,
  packages: readonly Package[],
  tip: string,
): Promise<Map<Package, string>> {
  const fork = (await project.git.attempt(['merge-base', tip, tree.commit])).stdout.toString().trim() || tip;
  const stated = await versionsAt(
    project,
    packages.flatMap((pkg) => [tip, fork].map((commit) => ({ pkg, commit }))),
  );
  return new Map(
    packages.flatMap((pkg) => {
      const version = stated(pkg, tip);
      const isHeading =
        version && !tags.of(pkg, version) && (version !== stated(pkg, fork) || withoutDev(version) !== version);
      return isHeading ? [[pkg, version] as const] : [];
    }),
  );
}

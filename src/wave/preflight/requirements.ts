import { siblingsOf, type Target } from '../../build/build.js';
import { requirementWithSuffix } from '../../build/suffix.js';
import type { Tree } from '../../git/tree.js';
import { allRequirements, byPackageName, isChickenEgg, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { withoutStrays } from '../../packages/tags/strays.js';
import type { Tags } from '../../packages/tags/tags.js';
import type { IndexView } from '../../pypi/index-view.js';
import { nextVersionComments } from '../../python/next-version.js';
import { parseRequirement, specifierOf } from '../../python/requirements.js';
import { isPrerelease, satisfies } from '../../python/versions.js';
import type { Report } from '../../support/report.js';
import { decodeText, lineAt } from '../../support/text.js';

export interface Outgoing {
  /** What goes out together. A suffix means that candidates go out first. */
  wave: readonly Target[];
  allPackages: readonly Package[];
  tree: Tree;
  tags: Tags;
  view: IndexView | undefined;
  /** Members of the wave that stay behind. */
  excluded?: readonly Package[];
}

/** Whatever goes out must be installable, and say what its maintainers meant it to. */
export async function checkRequirements(project: Project, outgoing: Outgoing, report: Report): Promise<void> {
  const { wave, allPackages, tree, tags, view, excluded = [] } = outgoing;
  const packages = byPackageName(allPackages);
  const siblings = siblingsOf(wave, allPackages);
  const files = await tree.read(wave.flatMap(({ pkg }) => pkg.paths.pyproject ?? []));
  const real = await withoutStrays(project, tags, allPackages);
  // What the index says outranks a tag. One that has no release of a project at all, as in a rehearsal, says nothing.
  const releasesOf = async (sibling: Package): Promise<{ version: string; isYanked?: boolean }[]> => {
    const published = await report.attempt('index', view?.index.location ?? '', () =>
      view?.filesOf(sibling.packageName),
    );
    const finals = published?.filter(({ version }) => !isPrerelease(version)) ?? [];
    return finals.length > 0 ? finals : real.releases(sibling);
  };

  for (const { pkg, suffix } of wave) {
    const file = pkg.paths.pyproject ?? pkg.dir;
    const text = decodeText(files.get(file) ?? Buffer.alloc(0), file);
    for (const { line } of nextVersionComments(text)) {
      report.error('next-version', file, 'still says "# use next version"; run wavecut prepare, and commit', line);
    }
    const loose = pkg.buildSystem?.requires.find((text) => !text.includes('=='));
    if (loose !== undefined && suffix !== '') {
      report.warn('backend', file, `does not pin "${loose}" with ==, so a rebuild elsewhere may give other bytes`);
    }
    if (isChickenEgg(pkg)) {
      const cause = `${pkg.id} ${pkg.version} needs ${project.config.packages.core}>=${pkg.minCore ?? ''}, a chicken-egg bound`;
      report.warn(
        'chicken-egg',
        file,
        `${cause}, which lets pip take pre-releases; drop the .dev0 once that version is out`,
      );
    }

    for (const requirement of allRequirements(pkg)) {
      const sibling = packages.get(requirement.name);
      if (!sibling || sibling === pkg) continue;
      const line = text.includes(requirement.text) ? lineAt(text, text.indexOf(requirement.text)) : undefined;
      const coming = siblings.inWave.get(requirement.name);
      const isMetByWave = coming !== undefined && satisfies(coming.version, specifierOf(requirement));
      const asCandidate =
        parseRequirement(requirementWithSuffix(requirement.text, suffix, siblings, project.config)) ?? requirement;
      if (isMetByWave && satisfies(coming.version + coming.suffix, specifierOf(asCandidate))) continue;
      const fitting = (await releasesOf(sibling)).filter(({ version }) => satisfies(version, specifierOf(requirement)));
      if (fitting.some(({ isYanked }) => !isYanked)) continue;

      if (isMetByWave) {
        const cause = `the candidate of ${pkg.id} will not install, since "${asCandidate.text}" refuses that of ${sibling.id}`;
        report.warn('requirements', file, `${cause}; put the >= clause last`, line);
        continue;
      }
      const isExcluded = excluded.includes(sibling);
      const cause = isExcluded
        ? `which only the excluded ${sibling.id} ${sibling.version} meets`
        : fitting[0]
          ? `which only the yanked ${sibling.id} ${fitting[0].version} meets`
          : 'which neither a release nor this wave meets';
      const fix = isExcluded
        ? `exclude ${pkg.id} too, or release both`
        : `add ${sibling.id} to the wave, or change the bound`;
      // An extra that cannot be installed spoils nothing else, unless an exclusion is what breaks it.
      const isNeeded = pkg.requirements.includes(requirement) || (isExcluded && requirement.clauses.length > 0);
      const message = `${pkg.id} requires "${requirement.text}", ${cause}; ${fix}`;
      report.add({ check: 'requirements', severity: isNeeded ? 'error' : 'warning', file, line, message });
    }
  }
}

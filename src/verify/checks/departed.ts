import { releasesFor } from '../../packages/installable.js';
import { allRequirements, type Package } from '../../packages/package.js';
import { withoutStrays } from '../../packages/tags/strays.js';
import { Tags } from '../../packages/tags/tags.js';
import { sharedIndex } from '../../pypi/releases.js';
import { normalizeName, specifierOf, type Requirement } from '../../python/requirements.js';
import { satisfies } from '../../python/versions.js';
import { needSource, type Context } from '../subject.js';

/** `release` refuses a package whose requirement only a departed sibling meets, so such a wave is not complete. */
export async function checkDeparted(context: Context): Promise<void> {
  const { expected = [], departed = [], report } = context;
  for (const { pkg: sibling } of departed) {
    for (const { pkg } of expected) {
      for (const requirement of allRequirements(pkg)) {
        // An extra that names no version is no worse off than before the wave.
        const isNeeded = pkg.requirements.includes(requirement) || requirement.clauses.length > 0;
        if (!isNeeded || requirement.name !== normalizeName(sibling.packageName)) continue;
        if (await isMetByRelease(requirement, sibling, context)) continue;
        const date = needSource(context).wave?.date ?? 'DATE';
        report.error(
          'files',
          pkg.paths.pyproject ?? pkg.dir,
          `${pkg.id} requires "${requirement.text}", but ${sibling.id} ${sibling.version} has left the wave and no ` +
            `release meets that, so ${pkg.id} cannot be released. The release manager can withdraw it with ` +
            `\`wavecut cancel --date ${date} ${pkg.id}\`. To verify the rest, pass --exclude ${pkg.id}.`,
        );
      }
    }
  }
}

async function isMetByRelease(requirement: Requirement, sibling: Package, context: Context): Promise<boolean> {
  const { project } = needSource(context);
  const published = (await (await sharedIndex(project, context.ui))?.filesOf(sibling.packageName)) ?? [];
  const tags = await withoutStrays(project, await Tags.read(project), [sibling]);
  return releasesFor(requirement, published, tags.releases(sibling)).some(
    ({ version, isYanked }) => !isYanked && satisfies(version, specifierOf(requirement)),
  );
}

import { allRequirements, type Package } from '../../packages/package.js';
import { withoutStrays } from '../../packages/tags/strays.js';
import { Tags } from '../../packages/tags/tags.js';
import { indexOf } from '../../pypi/index-view.js';
import { normalizeName, specifierOf } from '../../python/requirements.js';
import { isPrerelease, satisfies } from '../../python/versions.js';
import { lazy } from '../../support/collections.js';
import { needSource, type Context } from '../subject.js';

/** `release` refuses a package whose requirement only a departed sibling meets, so such a wave is not complete. */
export async function checkDeparted(context: Context): Promise<void> {
  const { expected = [], departed = [], report } = context;
  for (const { pkg: sibling } of departed) {
    const releases = lazy(() => installableVersions(sibling, context));
    for (const { pkg } of expected) {
      for (const requirement of allRequirements(pkg)) {
        // An extra that names no version is no worse off than before the wave.
        const isNeeded = pkg.requirements.includes(requirement) || requirement.clauses.length > 0;
        if (!isNeeded || requirement.name !== normalizeName(sibling.packageName)) continue;
        if ((await releases()).some((version) => satisfies(version, specifierOf(requirement)))) continue;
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

/** The index outranks the tags, unless it has no release of the project at all, as in a rehearsal. */
async function installableVersions(pkg: Package, context: Context): Promise<string[]> {
  const { project } = needSource(context);
  const published = await (await indexOf(project, context.ui))?.filesOf(pkg.packageName);
  const finals = published?.filter(({ version }) => !isPrerelease(version)) ?? [];
  if (finals.length > 0) return finals.filter(({ isYanked }) => !isYanked).map(({ version }) => version);
  const tags = await withoutStrays(project, await Tags.read(project), [pkg]);
  return tags.releases(pkg).map(({ version }) => version);
}

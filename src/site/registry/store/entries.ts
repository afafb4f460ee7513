import path from 'node:path';
import { dashedId, type Package } from '../../../packages/package.js';
import type { Tags } from '../../../packages/tags/tags.js';
import { compareVersions } from '../../../python/versions.js';
import { unique } from '../../../support/collections.js';
import { isoDate } from '../../../support/dates.js';
import { InputError } from '../../../support/errors.js';
import type { Plan } from '../plan.js';
import { asInputError } from '../read/sources.js';
import { latestOf } from './api.js';
import type { Entry, Output } from './output.js';

// No SVG: opened by itself, it could run scripts with the site's origin.
const PICTURE = /\.(png|jpe?g|gif|webp)$/i;

/** A provider's entry with some more versions. Dates stay when their tags are not at hand, as in a shallow clone. */
export function updatedEntry(before: Entry | undefined, pkg: Package, added: readonly string[], tags: Tags): Entry {
  const known = before?.versions ?? [];
  const versions = unique([...known.map(({ version }) => version), ...added])
    .sort((a, b) => compareVersions(b, a))
    .map((version) => {
      const tag = tags.of(pkg, version);
      return { version, date: tag ? isoDate(tag.date) : known.find((one) => one.version === version)?.date };
    });
  const oldestTag = tags.releases(pkg).at(-1);
  const isFirst = oldestTag && pkg.versions.every((version) => compareVersions(oldestTag.version, version) <= 0);
  // A branch for an old major does not speak for the provider as it is today.
  const isBehind = before && compareVersions(pkg.version, latestOf(before)) < 0;
  return {
    provider: pkg.id,
    state: isBehind ? before.state : pkg.state,
    folder: pkg.dir,
    logo: before?.logo,
    firstReleased: isFirst ? isoDate(oldestTag.date) : before?.firstReleased,
    versions,
  };
}

/** Copies a provider's logo, and returns its path in the site. */
export async function storeLogo(
  { project, ecosystem }: Plan,
  output: Output,
  pkg: Package,
): Promise<string | undefined> {
  // A build from the tags does not depend on the working tree's manifest being in order.
  const listing = await ecosystem.readListing(pkg, project.workTree).catch(asInputError);
  for (const file of listing instanceof InputError ? [] : listing.logos.filter((one) => PICTURE.test(one))) {
    const bytes = (await project.workTree.read([file])).get(file);
    if (!bytes) continue;
    const logo = `logos/${dashedId(pkg.id)}${path.extname(file).toLowerCase()}`;
    output.write(logo, bytes);
    return logo;
  }
  return undefined;
}

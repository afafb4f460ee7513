import path from 'node:path';
import type { Tree } from '../../git/tree.js';
import { dashedId, type Package } from '../../packages/package.js';
import { InputError } from '../../support/errors.js';
import { readListing } from './listing.js';
import type { Output } from './output.js';
import { asInputError } from './sources.js';

// No SVG: opened by itself, it could run scripts with the site's origin.
const PICTURE = /\.(png|jpe?g|gif|webp)$/i;

/** Copies the logo of the integration that stands best for the whole provider, and returns its path in the site. */
export async function storeLogo(output: Output, pkg: Package, tree: Tree): Promise<string | undefined> {
  // A build from the tags does not depend on the working tree's provider.yaml being in order.
  const listing = await readListing(pkg, tree).catch(asInputError);
  if (listing instanceof InputError) return undefined;
  const rank = (name: string): number => (name === pkg.displayName ? 0 : pkg.description.includes(name) ? 1 : 2);
  const files = listing.integrations
    .toSorted((a, b) => rank(a['integration-name']) - rank(b['integration-name']))
    .flatMap(({ logo }) => (logo && PICTURE.test(logo) ? [path.posix.basename(logo)] : []))
    .map((name) => `${pkg.paths.docs}/integration-logos/${name}`);
  for (const file of files) {
    const bytes = (await tree.read([file])).get(file);
    if (!bytes) continue;
    const logo = `logos/${dashedId(pkg.id)}${path.extname(file).toLowerCase()}`;
    output.write(logo, bytes);
    return logo;
  }
  return undefined;
}

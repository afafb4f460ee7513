import { existsSync } from 'node:fs';
import path from 'node:path';
import { CommitTree } from '../../git/tree.js';
import { loadSelected, type Selection } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { mapInputs } from '../../support/errors.js';
import { writeAtomically } from '../../support/files.js';
import { decodeText } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { redirectPage, urlPath } from '../html.js';
import { publishedDocs, requireSite, type PackageDocs } from './archive.js';
import { missingRedirects, parseRedirects, type Move } from './redirects.js';

// Other sites link to these in every version, though early versions had no such page.
const USUAL_PAGES = ['changelog.html', 'security.html'];

export interface BackReferenceOptions {
  selection: Selection;
  siteDirectory?: string;
  ref?: string;
  dryRun?: boolean;
}

export interface BackReference {
  provider: string;
  version: string;
  page: string;
  target: string;
}

/** Adds a redirect wherever a published version lacks one name of a page that has moved. */
export async function addBackReferences(
  project: Project,
  options: BackReferenceOptions,
  ui: Ui,
): Promise<BackReference[]> {
  const site = requireSite(project, options.siteDirectory);
  const { git, workTree } = project;
  const tree = options.ref === undefined ? workTree : await CommitTree.at(git, options.ref);
  const packages = await loadSelected(project, options.selection, tree);
  const fileOf = ({ paths }: Package): string => `${paths.docs}/redirects.txt`;
  const files = await tree.read(packages.map(fileOf));

  const plans = mapInputs(packages, (pkg) => {
    const file = fileOf(pkg);
    const moves = parseRedirects(decodeText(files.get(file) ?? Buffer.alloc(0), file), file);
    const docs = publishedDocs(site, pkg);
    return { id: pkg.id, docs, references: planReferences(pkg.id, docs, moves) };
  });
  const unpublished = plans.filter(({ docs }) => docs.versions().length === 0).map(({ id }) => id);
  if (unpublished.length > 0) ui.warn(`the site has no docs of ${someOf(unpublished)}; run wavecut docs publish`);

  for (const { docs, references } of options.dryRun ? [] : plans) {
    for (const { version, page, target } of references) {
      const address = path.posix.join('../'.repeat(page.split('/').length - 1), target);
      writeAtomically(path.join(docs.pages(version), page), redirectPage(urlPath(address)));
    }
  }
  return plans.flatMap(({ references }) => references);
}

function planReferences(provider: string, docs: PackageDocs, moves: readonly Move[]): BackReference[] {
  const versions = docs.versions();
  const has = (version: string, page: string): boolean => existsSync(path.join(docs.pages(version), page));
  const usual = USUAL_PAGES.filter((page) => versions.some((version) => has(version, page)));
  return versions.flatMap((version) => {
    const redirects = missingRedirects(moves, (page) => has(version, page));
    for (const page of has(version, 'index.html') ? usual : []) {
      if (!has(version, page) && !redirects.has(page)) redirects.set(page, 'index.html');
    }
    return [...redirects].map(([page, target]) => ({ provider, version, page, target }));
  });
}

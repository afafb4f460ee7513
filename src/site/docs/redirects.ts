import path from 'node:path';
import { fileError, mapInputs } from '../../support/errors.js';
import { listEntries } from '../../support/list-file.js';

/** A page that has moved. Both are paths of HTML files from the root of a version's docs. */
export interface Move {
  from: string;
  to: string;
}

/** Whether a path leads out of a version's folder, as one to another package's docs does. */
function leavesVersion(page: string): boolean {
  return page.startsWith('../');
}

/** Reads redirects.txt: an old and a new source file on each line. */
export function parseRedirects(text: string, file: string): Move[] {
  return mapInputs(listEntries(text), ({ text: entry, line }) => {
    const fail = (cause: string): never => {
      throw fileError('bad-redirect', file, line, `is ${JSON.stringify(entry.slice(0, 120))}; ${cause}`);
    };
    const pages = entry.split(/\s+/).map((word) => pageOf(word) ?? fail('expected paths such as guide/old.rst'));
    const [from, to] = pages;
    if (from === undefined || to === undefined || pages.length > 2) return fail('expected an old and a new path');
    if (leavesVersion(from)) return fail("the old path must be inside the provider's docs");
    return { from, to };
  });
}

function pageOf(source: string): string | undefined {
  const file = path.posix.normalize(source.replaceAll('\\', '/'));
  const page = file.replace(/\.(rst|md|html)$/i, '.html');
  return page.endsWith('.html') && !path.posix.isAbsolute(page) && !page.includes(':') ? page : undefined;
}

/**
 * The redirects that one version lacks, as page and target. A moved page is reached under each of its names,
 * through any number of moves, and always in one hop.
 */
export function missingRedirects(moves: readonly Move[], exists: (page: string) => boolean): Map<string, string> {
  const redirects = new Map<string, string>();
  const targetOf = (page: string): string | undefined =>
    leavesVersion(page) || exists(page) ? page : redirects.get(page);
  const spread = (links: readonly Move[]): boolean =>
    links.some(({ from, to }) => {
      const target = targetOf(from) === undefined ? targetOf(to) : undefined;
      return target !== undefined && redirects.set(from, target).size > 0;
    });
  // A page within this version is a better target than one in another package.
  const inside = moves.filter(({ to }) => !leavesVersion(to));
  const backwards = inside.map(({ from, to }) => ({ from: to, to: from }));
  while (spread(inside) || spread(backwards) || spread(moves));
  return redirects;
}

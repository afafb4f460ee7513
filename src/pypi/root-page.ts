import { isBlank, linksOf, titleOf } from '../net/html.js';
import type { Page } from '../net/http.js';
import { normalizeName } from '../python/requirements.js';
import { unique } from '../support/collections.js';
import { DISTRIBUTION } from './listing.js';

/** The public index's root page has tens of megabytes, and its start says enough. */
export const ROOT_PAGE_BYTES = 32 * 1024;

// "simple list" is devpi's.
const INDEX_TITLE = /^simple (package )?index$|: simple list\b/i;

export interface RootPage {
  /** The page says that it is a simple index, or is one with no project. */
  isIndex: boolean;
  /** What its links would be the names of. Any site has such links, so their pages must bear them out. */
  projects: string[];
}

/** Reads the start of the page at an index's address. */
export function parseRootPage({ url, contentType, body }: Page): RootPage {
  const text = body.toString();
  if (contentType.includes('json')) {
    const isSimple = contentType.includes('vnd.pypi.simple') || text.includes('"api-version"');
    return { isIndex: isSimple && /"projects"\s*:\s*\[/.test(text), projects: [] };
  }
  const paths = linksOf(text).flatMap(({ href }) => (URL.canParse(href, url) ? [new URL(href, url).pathname] : []));
  const title = titleOf(text);
  const isProjectPage = /\blinks for\b/i.test(title) || paths.some((path) => DISTRIBUTION.test(path));
  const root = new URL(url).pathname;
  const names = paths.filter((path) => path !== root).flatMap((path) => /([\w.-]+)\/?$/.exec(path)?.[1] ?? []);
  return {
    isIndex: !isProjectPage && (INDEX_TITLE.test(title) || text.includes('pypi:repository-version') || isBlank(text)),
    projects: unique(names.map(normalizeName)),
  };
}

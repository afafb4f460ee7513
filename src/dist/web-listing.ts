import { asksForPassword, linksOf, titleOf } from '../net/html.js';
import { httpGet, type Page } from '../net/http.js';
import { isArchive } from '../packages/artifacts.js';
import { unique } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import { decodePercents, splitCredentials } from '../support/urls.js';
import { withStoreLogin } from './web-login.js';

const LISTING_TITLE = /^(index of|directory listing)\b|\brevision \d+: \//i;

/** The names in a folder on the web; a folder's ends in a slash. `undefined` only where a parent's listing lacks it. */
export async function listWebFolder(address: string): Promise<string[] | undefined> {
  const { url } = splitCredentials(address);
  const get = (folder: URL): Promise<Page | undefined> =>
    withStoreLogin(address, (credentials = splitCredentials(address)) => httpGet(folder.href, { credentials }));
  const unknown = (cause: string): InputError =>
    new InputError('no-listing', `${url} ${cause}, so what it holds is unknown; check the address and any sign-in`);

  let folder = new URL(url);
  const page = await get(folder);
  if (page) {
    const names = namesIn(page, folder);
    if (!names) throw unknown('gives a page that is no listing of that folder');
    return names;
  }
  while (folder.pathname !== '/') {
    const child = decodePercents(folder.pathname.split('/').at(-2) ?? '');
    folder = new URL('..', folder);
    const parent = await get(folder);
    if (!parent) continue;
    const names = namesIn(parent, folder);
    if (!names) break;
    if (names.includes(`${child}/`)) throw unknown(`answers 404, though ${folder.href} lists ${child}`);
    return undefined;
  }
  throw unknown('answers 404, and no folder above it gives a listing');
}

/** `undefined` for a page that is no listing of the folder. */
function namesIn({ url, body }: Page, asked: URL): string[] | undefined {
  const html = body.toString();
  const page = new URL(url);
  const folder = decodePercents(page.pathname).replace(/\/*$/, '/');
  const wanted = decodePercents(asked.pathname);
  const wasSentUp = folder !== wanted && wanted.startsWith(folder);
  if (wasSentUp || asksForPassword(html)) return undefined;

  const links = linksOf(html);
  const children = links.flatMap(({ href, text }) => {
    const link = URL.canParse(href, url) ? new URL(href, url) : undefined;
    const linked = decodePercents(link?.pathname ?? '');
    const name = link?.origin === page.origin && linked.startsWith(folder) ? linked.slice(folder.length) : '';
    return /^(?!\.\.?\/?$)[^/\0]+\/?$/.test(name) ? [{ name, text }] : [];
  });
  const isListing =
    LISTING_TITLE.test(titleOf(html)) ||
    /<svn\s/.test(html) ||
    links.some(({ href, text }) => /^\.\.\/?$/.test(href) && /^(\.\.\/?|parent directory)$/i.test(text)) ||
    children.some(({ name }) => isArchive(name)) ||
    (children.length > 0 && children.every(({ name, text }) => [text, `${text}/`].includes(name)));
  return isListing ? unique(children.map(({ name }) => name)).sort() : undefined;
}

import path from 'node:path';
import { readArchive } from '../archive/read.js';
import { blobId, isInside } from '../git/tree.js';
import { isReleaseOf } from '../packages/artifacts.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { versionsAt } from '../packages/tags/ledger.js';
import { isSameVersion } from '../python/versions.js';
import { unique } from '../support/collections.js';
import { withTemporaryFolder } from '../support/files.js';
import type { IndexView, PublishedFile } from './index-view.js';

const MOST_COMMITS_TRIED = 300;
// A build may leave these out, or write them.
const NOT_SHIPPED = /(^|\/)(tests?\/|test_[^/]*$|conftest\.py$)|_test\.py$/;
const WRITTEN_BY_BUILD = /(^|\/)(setup|_?_?version_?_?|__about__)\.py$/;

/** The commit that a published file is most like. */
export interface Origin {
  file: string;
  commit: string;
  /** The last commit in which the package was still as it is in that one. */
  until: string;
  /** Modules that the file and the repository both have, with other content. */
  altered: string[];
  /** Modules that only one of them has. */
  unmatched: string[];
}

interface Shipped {
  name: string;
  /** What git would call its content, as it is and with Unix line ends. */
  ids: string[];
  time: number;
}

/**
 * An index does not say which commit a release was built from, so its content is compared with each commit after
 * `since` that changed the package and had that version. There is no answer if the index or the history lacks it.
 */
export async function originOf(
  project: Project,
  view: IndexView,
  { pkg, version, since }: { pkg: Package; version: string; since?: string },
): Promise<Origin | undefined> {
  const { git } = project;
  const files = (await view.filesOf(pkg.packageName))?.filter((one) => isReleaseOf(one, pkg.packageName, version));
  const published = files?.find(({ kind }) => kind === 'sdist') ?? files?.[0];
  if (!published) return undefined;

  const log = async (...range: string[]): Promise<{ commit: string; parent: string; date: Date }[]> => {
    const args = ['--literal-pathspecs', 'log', '--first-parent', '--reverse', '--format=%H %ct %P', ...range];
    return (await git.records([...args, '--', pkg.dir, pkg.versionSource.file])).map((line) => {
      const [commit = '', seconds, parent = ''] = line.split(' ');
      return { commit, parent, date: new Date(Number(seconds) * 1000) };
    });
  };
  const changes = since === undefined ? await log('HEAD') : [...(await log('-1', since)), ...(await log(`${since}..`))];
  const stated = await versionsAt(
    project,
    pkg.versionSource.isTag ? [] : changes.map(({ commit }) => ({ pkg, commit })),
  );
  const tried = changes
    .filter(({ commit }) => pkg.versionSource.isTag === true || isSameVersion(stated(pkg, commit) ?? '', version))
    .slice(0, MOST_COMMITS_TRIED);
  if (!tried[0]) return undefined;

  const shipped = await contentOf(published, tried[0].commit);
  const head = await git.commitOf('HEAD');
  const latest = await blobsOf(project, tried.at(-1)?.commit ?? head, pkg.dir);
  let best: (Origin & { distance: number }) | undefined;
  for (const change of tried) {
    const { others, ...modules } = compare(pkg, shipped, await blobsOf(project, change.commit, pkg.dir), latest);
    const inCode = modules.altered.length + modules.unmatched.length;
    if (best && inCode > 0 && best.altered.length + best.unmatched.length === 0) break;
    // Our builds are dated by the commit, which tells apart those that differ only in what is not packed.
    const distance = inCode * 1e6 + others * 2 + (isDated(shipped, published, change.date) ? 0 : 1);
    const until = changes[changes.indexOf(change) + 1]?.parent ?? head;
    if (!best || distance < best.distance) best = { ...change, ...modules, file: published.file, until, distance };
  }
  return best;
}

function contentOf(published: PublishedFile, commit: string): Promise<Shipped[]> {
  return withTemporaryFolder(async (folder) => {
    const file = path.join(folder, published.file);
    await published.saveAs(file);
    const shipped: Shipped[] = [];
    await readArchive(file, ({ name, type, time }, content) => {
      if (type !== 'file') return;
      const unix = content.includes('\r\n')
        ? [Buffer.from(content.toString('latin1').replaceAll('\r\n', '\n'), 'latin1')]
        : [];
      shipped.push({ name, time, ids: [content, ...unix].map((one) => blobId(one, commit)) });
    });
    return shipped;
  });
}

/** The id of each plain file, by its path. */
async function blobsOf({ git }: Project, commit: string, dir: string): Promise<Map<string, string>> {
  const listing = await git.text(['--literal-pathspecs', 'ls-tree', '-rz', commit, '--', dir]);
  return new Map([...listing.matchAll(/100\d+ blob (\w+)\t([^\0]+)/g)].map(([, id = '', file = '']) => [file, id]));
}

// By content and by the ends of paths, since a backend may pack a folder under another name.
function compare(
  { importRoots }: Package,
  shipped: readonly Shipped[],
  blobs: ReadonlyMap<string, string>,
  latest: ReadonlyMap<string, string>,
): Pick<Origin, 'altered' | 'unmatched'> & { others: number } {
  const [there, here] = [new Set(shipped.flatMap(({ ids }) => ids)), new Set(blobs.values())];
  const isModule = (file: string): boolean =>
    file.endsWith('.py') && !NOT_SHIPPED.test(file) && !WRITTEN_BY_BUILD.test(file);
  const roots = importRoots.map(({ module, path: place }) => ({ place, inside: module.replaceAll('.', '/') }));
  const onlyHere = [...blobs].flatMap(([file, id]) => {
    const root = !there.has(id) && roots.find(({ place }) => isInside(file, place) || file === `${place}.py`);
    return root ? [root.inside + file.slice(root.place.length)] : [];
  });
  const onlyThere = shipped.filter(({ ids }) => !ids.some((id) => here.has(id))).map(({ name }) => `/${name}`);
  const modulesHere = onlyHere.filter(isModule);
  const modulesThere = onlyThere.flatMap((name) => {
    const starts = roots.flatMap(({ inside }) => [`/${inside}/`, `/${inside}.py`].map((one) => name.indexOf(one)));
    const start = starts.find((at) => at >= 0);
    return start !== undefined && isModule(name.slice(start)) ? [name.slice(start + 1)] : [];
  });
  const altered = unique([
    ...modulesHere.filter((file) => shipped.some(({ name }) => `/${name}`.endsWith(`/${file}`))),
    // What a later commit has was not written by the build.
    ...modulesThere.filter((file) => roots.some(({ place, inside }) => latest.has(place + file.slice(inside.length)))),
  ]);
  const unmatched = [...modulesHere, ...modulesThere].filter((file) => !altered.includes(file));
  return { altered, unmatched, others: onlyHere.length + onlyThere.length };
}

function isDated(shipped: readonly Shipped[], { kind }: PublishedFile, date: Date): boolean {
  const day = ((date.getUTCFullYear() - 1980) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate();
  const clock = (date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1);
  const wanted = kind === 'wheel' ? day * 0x10000 + clock : date.getTime();
  return shipped.some(({ time }) => time === wanted);
}

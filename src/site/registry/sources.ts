import { CommitTree, isInside, type Tree } from '../../git/tree.js';
import { loadSelected } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import type { Tag, Tags, VersionTag } from '../../packages/tags/tags.js';
import { groupBy } from '../../support/collections.js';
import { InputError, throwInputErrors } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import type { Drift } from './links.js';
import { readListing, type Listing } from './listing.js';

/** One version of a provider, with all that is read before its code. */
export interface Source {
  pkg: Package;
  listing: Listing;
  changelog?: string;
  tag?: Tag;
  drift?: Drift;
}

/** Versions that are read from the same files. */
export interface Batch {
  tree: Tree;
  sources: Source[];
}

export interface TaggedVersion {
  /** As it is in the working tree. */
  pkg: Package;
  tag: VersionTag;
}

export async function workingBatch(project: Project, packages: readonly Package[], tags: Tags): Promise<Batch> {
  const tree = project.workTree;
  const errors: InputError[] = [];
  const sources: Source[] = [];
  for (const pkg of packages) {
    const source = await readSource(pkg, tree, tags.of(pkg, pkg.version)).catch(asInputError);
    if (source instanceof InputError) errors.push(source);
    else sources.push(source);
  }
  throwInputErrors(errors);
  for (const [commit, tagged] of groupBy(sources, ({ tag }) => tag?.commit)) {
    if (commit !== undefined) await noteDrift(project, commit, tagged);
  }
  return { tree, sources };
}

/** Reads versions at the commit of their tags. One that cannot be read is given to `skip`. */
export async function taggedBatch(
  project: Project,
  commit: string,
  versions: readonly TaggedVersion[],
  skip: (version: TaggedVersion, cause: string) => void,
): Promise<Batch> {
  const tree = new CommitTree(project.git, commit);
  const sources: Source[] = [];
  for (const version of versions) {
    const { pkg, tag } = version;
    const source = await loadSelected(project, { names: [pkg.id], states: [] }, tree)
      .then(([then = pkg]) => readSource({ ...then, version: tag.version }, tree, tag))
      .catch(asInputError);
    if (source instanceof InputError) skip(version, source.message);
    else sources.push(source);
  }
  return { tree, sources };
}

async function readSource(pkg: Package, tree: Tree, tag: Tag | undefined): Promise<Source> {
  const file = pkg.paths.changelog;
  const bytes = (await tree.read([file])).get(file);
  return { pkg, tag, listing: await readListing(pkg, tree), changelog: bytes && decodeText(bytes, file) };
}

async function noteDrift({ git, workTree }: Project, commit: string, sources: readonly Source[]): Promise<void> {
  const folders = sources.map(({ pkg }) => pkg.paths.code);
  const [head, differing, released, present] = await Promise.all([
    git.commitOf('HEAD'),
    git.records(['--literal-pathspecs', 'diff', '--name-only', '--no-renames', '-z', commit, '--', ...folders]),
    new CommitTree(git, commit).list(folders).then((files) => new Set(files)),
    workTree.list(['.']),
  ]);
  for (const source of sources) {
    const isOwn = (file: string): boolean => file.endsWith('.py') && isInside(file, source.pkg.paths.code);
    const added = new Set(present.filter((file) => isOwn(file) && !released.has(file)));
    const changed = new Set(differing.filter((file) => isOwn(file) && !added.has(file)));
    if (added.size + changed.size > 0) source.drift = { head, added, changed };
  }
}

export function asInputError(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

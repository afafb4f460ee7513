import { CommitTree, type Tree } from '../../git/tree.js';
import { isPrerelease } from '../../python/versions.js';
import type { Named } from '../package.js';
import type { Project } from '../project.js';
import { Tags, type VersionTag } from '../tags/tags.js';

const MOST_TAGS_TRIED = 5;

/**
 * By folder, the version of each package that takes it from its tag: the newest in the tree's history. A tag on a
 * branch that was squashed or rebased lies beside that history. It counts if the history has had the very same folder,
 * or has no release at all.
 */
export async function taggedVersions(
  project: Project,
  tree: Tree,
  packages: readonly Required<Named>[],
): Promise<Map<string, string>> {
  const versions = new Map<string, string>();
  if (packages.length === 0) return versions;
  const head = tree instanceof CommitTree ? tree.commit : 'HEAD';
  const [merged, all] = await Promise.all([Tags.readMerged(project, tree), Tags.read(project)]);
  for (const pkg of packages) {
    const tags = all.versions(pkg);
    const own = tags.find(({ name }) => merged.get(name));
    let found = own;
    for (const tag of (own ? tags.slice(0, tags.indexOf(own)) : tags).slice(0, MOST_TAGS_TRIED).reverse()) {
      if (await project.git.isAncestor(head, tag.commit)) continue;
      if ((!own && !isPrerelease(tag.version)) || (await wasTakenIn(project, tag, head, pkg.dir))) found = tag;
    }
    if (found) versions.set(pkg.dir, found.version);
  }
  return versions;
}

async function wasTakenIn({ git }: Project, tag: VersionTag, head: string, dir: string): Promise<boolean> {
  const since = await git.records(['--literal-pathspecs', 'rev-list', `${tag.commit}..${head}`, '--', dir]);
  const [tagged, ...folders] = await git.records(['cat-file', '--batch-check=%(objectname)'], {
    input: [tag.commit, ...since].map((commit) => `${commit}:${dir === '.' ? '' : dir}\n`).join(''),
  });
  return folders.includes(tagged ?? '');
}

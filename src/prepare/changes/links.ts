import path from 'node:path';
import type { Git } from '../../git/git.js';
import { isAt } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';

/** What the symbolic links in each package's code lead to outside its folder. A build packs those files too. */
export async function linkedFromOutside(
  git: Git,
  packages: readonly Package[],
  head: string,
): Promise<Map<Package, string[]>> {
  const rootsOf = (pkg: Package): string[] => pkg.importRoots.flatMap((root) => [root.path, `${root.path}.py`]);
  const roots = packages.flatMap(rootsOf);
  if (roots.length === 0) return new Map();
  const listing = await git.text(['--literal-pathspecs', 'ls-tree', '-rz', head, '--', ...roots]);
  const links = [...listing.matchAll(/120000 blob (\w+)\t([^\0]+)/g)];
  const contents = await git.readBlobs(links.map(([, blob = '']) => blob));
  const targets = links.map(([, , file = ''], at) => ({
    file,
    target: path.posix.join(path.posix.dirname(file), contents[at]?.toString() ?? '').replace(/\/$/, ''),
  }));
  return new Map(
    packages.map((pkg) => [
      pkg,
      targets
        .filter(({ file }) => rootsOf(pkg).some((root) => isAt(file, root)))
        .map(({ target }) => target)
        .filter((target) => !target.startsWith('..') && !isAt(target, pkg.dir)),
    ]),
  );
}

import type { Package } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { mostCommon } from '../../../support/collections.js';
import { decodeText } from '../../../support/text.js';

/**
 * The files that most providers have word for word, such as a page that only includes another, as a new provider
 * would have them. Those at its own depth are asked, since such a file may hold a relative path.
 */
export async function sharedFiles(
  { workTree, config }: Project,
  packages: readonly Package[],
  provider: Pick<Package, 'id' | 'dir'>,
): Promise<Map<string, string>> {
  const pathsOf = ({ id, dir }: typeof provider): string[] => {
    const parts = id.split('.');
    const folders = (top: string, names: string[]): string[] =>
      names.map((_, depth) => [top, ...names.slice(0, depth + 1), '__init__.py'].join('/'));
    return [
      'NOTICE',
      'docs/security.rst',
      'docs/installing-providers-from-sources.rst',
      'tests/conftest.py',
      ...folders('tests', ['unit', ...parts]),
      ...folders('src', [...(config.packages.namespace?.split('.') ?? []), ...parts.slice(0, -1)]),
    ].map((file) => `${dir}/${file}`);
  };
  const peers = packages.filter(({ id }) => id.split('.').length === provider.id.split('.').length).map(pathsOf);
  const contents = await workTree.read(peers.flat());
  return new Map(
    pathsOf(provider).flatMap((file, index) => {
      const texts = peers.flatMap((paths) => {
        const bytes = contents.get(paths[index] ?? '');
        return bytes ? decodeText(bytes, file, { lenient: true }) : [];
      });
      const usual = mostCommon(texts);
      // An __init__.py is needed whichever way its licence comment is spelt.
      const agreeing = file.endsWith('/__init__.py') ? texts : texts.filter((text) => text === usual);
      return usual === undefined || peers.length < 2 || agreeing.length * 2 <= peers.length
        ? []
        : [[file, usual] as const];
    }),
  );
}

import path from 'node:path';
import type { Tree } from '../../git/tree.js';
import { unique } from '../../support/collections.js';
import { textOfOldFile } from '../../support/text.js';

// The most exact first.
const PLACES = [
  ...['uv.lock', 'poetry.lock', 'pdm.lock', 'pyproject.toml'],
  ...['requirements.txt', 'requirements-dev.txt', 'dev-requirements.txt', 'docs/requirements.txt'],
  ...['tox.ini', '.pre-commit-config.yaml'],
];

/** The version of a tool that the repository pins, in a folder or at its root. */
export async function pinnedVersion(tree: Tree, folder: string, tool: string): Promise<string | undefined> {
  const folders = unique([folder, '.']);
  const files = [
    ...folders.flatMap((one) => PLACES.map((place) => path.posix.join(one, place))),
    ...(await tree.list([...folders.map((one) => path.posix.join(one, 'requirements')), '.github/workflows'])),
  ];
  const spellings = [
    `^name = "${tool}"\nversion = "`,
    `(?<![\\w-])${tool}(?: ?== ?|@v?)`,
    `/${tool}(?:\\.git)?\\s+rev: ["']?v?`,
  ];
  const pin = new RegExp(`^(?![ \\t]*#).*?(?:${spellings.join('|')})(\\d+(?:\\.\\d+)+(?:rc\\d+)?)(?![\\w.])`, 'm');
  const texts = await tree.read(files);
  return files.map((file) => pin.exec(textOfOldFile(texts.get(file)))?.[1]).find(Boolean);
}

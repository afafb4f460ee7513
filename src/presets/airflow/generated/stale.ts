import { Code } from '../../../code/code.js';
import { CommitTree, type Tree } from '../../../git/tree.js';
import type { Package } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { decodeText, lineAt } from '../../../support/text.js';
import type { Ui } from '../../../support/ui.js';
import type { Going } from '../../../release/stages/generated.js';
import { rootEditor, rootInputs } from './root.js';
import { readTemplates, ROOT_PYPROJECT, TEMPLATES } from './templates/catalogue.js';
import { regenerate, type Regenerated } from './templates/regenerate.js';
import { VOLUME_FILES, withVolume } from './volumes.js';

export interface StaleFile {
  pkg: Package;
  file: string;
  line?: number;
  /** What is wrong with it. */
  cause: string;
}

interface Inspected {
  tree: Tree;
  packages: readonly Package[];
  all: readonly Package[];
  code: Code | undefined;
  isRelease?: boolean;
}

/** The generated files that the repository's own tools would change, and those of which wavecut cannot tell. */
export async function findStale(
  project: Project,
  inspected: Inspected,
  ui: Ui,
): Promise<{ stale: StaleFile[]; left: Regenerated['left'] }> {
  const { tree, packages } = inspected;
  const read = async (files: string[]): Promise<Map<string, string>> =>
    new Map([...(await tree.read(files))].map(([file, bytes]) => [file, decodeText(bytes, file, { lenient: true })]));
  const templates = await readTemplates(tree);
  const { files = [], left = [] } = templates ? await regenerate({ ...inspected, project, templates, read }, ui) : {};
  const stale = files.flatMap(({ pkg, file, template, text, current }): StaleFile | [] => {
    if (current === undefined) return { pkg, file, cause: `is missing, and comes from ${template}` };
    return text === current
      ? []
      : { pkg, file, line: firstChange(current, text), cause: `is not what ${template} gives` };
  });

  const texts = await read(rootInputs(project));
  const root = texts.get(ROOT_PYPROJECT) ?? '';
  const edit = rootEditor(project, (file) => texts.get(file));
  for (const pkg of packages) {
    const text = edit(root, pkg);
    if (text === root) continue;
    const cause =
      pkg.state === 'suspended' ? `still lists ${pkg.id}, which is suspended` : `has no current entries for ${pkg.id}`;
    stale.push({ pkg, file: ROOT_PYPROJECT, line: firstChange(root, text), cause });
  }
  for (const [file, current] of await read(VOLUME_FILES)) {
    for (const pkg of packages.filter(({ paths }) => paths.manifest)) {
      const text = withVolume(current, file, pkg, true);
      if (text !== current) stale.push({ pkg, file, line: firstChange(current, text), cause: `lacks ${pkg.id}` });
    }
  }
  return { stale, left };
}

export async function staleInRelease(project: Project, going: Going, ui: Ui): Promise<StaleFile[]> {
  const { tree, packages, all } = going;
  const { git } = project;
  // Python reads the imports from disk, which tells nothing about another commit.
  const isOnDisk =
    (await tree.list([TEMPLATES])).length > 0 &&
    tree instanceof CommitTree &&
    tree.commit === (await git.findCommit('HEAD')) &&
    (await git.uncommittedFiles(packages.map(({ paths }) => paths.code))).length === 0;
  const code = isOnDisk ? await Code.read(project, all) : undefined;
  return (await findStale(project, { ...going, code, isRelease: true }, ui)).stale;
}

function firstChange(before: string, after: string): number {
  let at = 0;
  while (at < before.length - 1 && before[at] === after[at]) at++;
  return lineAt(before, at);
}

import { Code } from '../../../code/code.js';
import type { Package } from '../../../packages/package.js';
import { groupBy } from '../../../support/collections.js';
import type { Edits } from '../../../support/edits.js';
import type { Ui } from '../../../support/ui.js';
import { someOf } from '../../../support/words.js';
import { followInRoot } from './root.js';
import { readTemplates } from './templates/catalogue.js';
import { regenerate, type Request } from './templates/regenerate.js';
import { VOLUME_FILES, withVolume } from './volumes.js';

type Following = Pick<Request, 'project' | 'packages' | 'all' | 'isRelease' | 'gone'> & { code?: Code };

/**
 * Writes what the repository's own templates give for some providers, and their entries in its lists.
 * The packages are as the edits leave them. Gives the files that came from a template.
 */
export async function followTemplates(following: Following, edits: Edits, ui: Ui): Promise<Set<string>> {
  const { project, packages, all } = following;
  followInRoot(project, packages, edits);
  const mounted = packages.filter(({ paths }) => paths.manifest);
  for (const file of VOLUME_FILES) {
    edits.updateIfPresent(file, (text) => mounted.reduce((result, pkg) => withVolume(result, file, pkg, true), text));
  }
  const templates = packages.length > 0 ? await readTemplates(project.workTree) : undefined;
  if (!templates) return new Set();
  const code = following.code ?? (await Code.read(project, all));
  const read = readerOf((file) => edits.read(file));
  const { files, left } = await regenerate({ ...following, templates, code, read }, ui);
  for (const { file, text } of files) edits.write(file, text);
  for (const [cause, some] of groupBy(left, ({ template, why }) => `${template} ${why}`)) {
    const fix = "it is not rendered for them, so run the repository's own generator afterwards";
    ui.warn(`for ${someOf(some.map(({ pkg }) => pkg.id))}, ${cause}; ${fix}`);
  }
  return new Set(files.map(({ file }) => file));
}

function readerOf(read: (file: string) => string | undefined): Request['read'] {
  return (files) =>
    Promise.resolve(
      new Map(
        files.flatMap((file) => {
          const text = read(file);
          return text === undefined ? [] : [[file, text] as const];
        }),
      ),
    );
}

export function allAsEdited(all: readonly Package[], edits: Edits): Package[] {
  const { files } = edits;
  return all.map((pkg) =>
    files.some((file) => file.startsWith(`${pkg.dir}/`)) ? pkg.reread((file) => edits.read(file)) : pkg,
  );
}

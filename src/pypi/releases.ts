import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { readLedger, type Published } from '../packages/tags/ledger.js';
import type { Tags } from '../packages/tags/tags.js';
import { lazy, unique } from '../support/collections.js';
import type { Ui } from '../support/ui.js';

/** The ledger, with the index's word on packages that are not tagged. Only for those is the index asked. */
export function readReleases(project: Project, packages: readonly Package[], ui: Ui, read?: Tags): Promise<Tags> {
  const index = lazy(async () => (await import('./index-view.js')).indexOf(project, ui));
  const published: Published = {
    versions: async ({ packageName }) =>
      unique(((await (await index())?.filesOf(packageName)) ?? []).map(({ version }) => version)),
    origin: async (release) => {
      const view = await index();
      return view && (await import('./origin.js')).originOf(project, view, release);
    },
  };
  return readLedger(project, packages, published, read);
}

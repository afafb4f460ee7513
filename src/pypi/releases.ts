import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { readLedger, type Published } from '../packages/tags/ledger.js';
import type { Tags } from '../packages/tags/tags.js';
import { unique } from '../support/collections.js';
import { takeReading, valueIfThere } from '../support/reading.js';
import type { Ui } from '../support/ui.js';
import type { IndexView } from './index-view.js';

const views = new WeakMap<Project['config'], Promise<IndexView | undefined>>();

/** The index, for a command that may never need it. Its code is loaded, and each of its pages read, at most once. */
export function sharedIndex(project: Project, ui: Ui): Promise<IndexView | undefined> {
  const view = views.get(project.config) ?? import('./index-view.js').then(({ indexOf }) => indexOf(project, ui));
  views.set(project.config, view);
  return view;
}

/** The versions that the index has of a package; none if it does not answer. */
export async function publishedVersions(project: Project, { packageName }: Package, ui: Ui): Promise<string[]> {
  const reading = await takeReading(async () => (await sharedIndex(project, ui))?.filesOf(packageName));
  return unique((valueIfThere(reading) ?? []).map(({ version }) => version));
}

/** The ledger, with the index's word on packages that are not tagged. Only for those is the index asked. */
export function readReleases(project: Project, packages: readonly Package[], ui: Ui, read?: Tags): Promise<Tags> {
  const index = (): Promise<IndexView | undefined> => sharedIndex(project, ui);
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

import type { Project } from '../../repo/project.js';
import { dashedId, type Provider } from '../../repo/provider.js';
import { loadProviders, loadSelected, selectProviders, type Selection } from '../../repo/providers.js';
import { withoutStrays } from '../../repo/stray-tags.js';
import { Tags } from '../../repo/tags.js';
import { fileError, InputError, throwInputErrors } from '../../support/errors.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { deletedProviders } from './entries.js';
import { SAFE_ID, type Index } from './output.js';
import { workingBatch, type Batch, type TaggedVersion } from './sources.js';

export interface PlanOptions {
  selection: Selection;
  /** Read each provider at its newest final tag, not from the working tree. */
  released?: boolean;
  backfill?: boolean;
  /** How many of a provider's newest tags a backfill looks at. */
  backfillLimit?: number;
}

export interface Plan {
  providers: Provider[];
  tags: Tags;
  working: Batch;
  tagged: TaggedVersion[];
  /** Ids in the registry whose providers are gone from the repository. */
  deleted: string[];
}

export async function planRegistry(project: Project, index: Index, options: PlanOptions, ui: Ui): Promise<Plan> {
  const { selection, released, backfill, backfillLimit } = options;
  const all = selection.names.length === 0 ? await loadProviders(project) : undefined;
  // Visitors must be able to learn that a provider is suspended or removed.
  const states = [...selection.states, 'suspended', 'removed'] as const;
  const providers = all ? selectProviders(project, all, { names: [], states }) : await loadSelected(project, selection);
  const fix = 'use letters, digits, dashes and underscores in its name';
  throwInputErrors(
    providers
      .filter(({ id }) => !SAFE_ID.test(dashedId(id)))
      .map(({ dir }) => fileError('invalid-value', dir, undefined, `cannot be part of an address; ${fix}`)),
  );

  const tags = await withoutStrays(project, await Tags.read(project), providers);
  const working = await workingBatch(project, released ? [] : providers, tags);
  const drifted = working.sources.filter(({ drift }) => drift).map(({ provider }) => provider.id);
  if (drifted.length > 0) {
    ui.warn(`the code of ${someOf(drifted)} has changed since its release; pass --released to read the tags instead`);
  }

  const tagged = providers.flatMap((provider) => {
    const stored = index.providers[dashedId(provider.id)]?.versions.map(({ version }) => version) ?? [];
    const covered = released ? stored : [...stored, provider.version];
    return tags
      .releases(provider)
      .slice(0, backfill ? backfillLimit : 1)
      .filter((tag, position) => (released && position === 0) || (backfill && !covered.includes(tag.version)))
      .map((tag) => ({ provider, tag }));
  });
  const untagged = providers.filter((provider) => tags.releases(provider).length === 0).map(({ id }) => id);
  if ((released || backfill) && untagged.length > 0) {
    ui.warn(`there is no final tag of ${someOf(untagged)}; if there should be, run git fetch --tags`);
  }
  if (working.sources.length + tagged.length === 0) {
    const cause = released
      ? 'no chosen provider has a final tag; leave out --released'
      : 'no provider is ready; name one';
    throw new InputError('no-providers', cause);
  }
  return { providers, tags, working, tagged, deleted: all ? await deletedProviders(project, index, all) : [] };
}

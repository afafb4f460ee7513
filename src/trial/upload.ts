import path from 'node:path';
import type { Access } from '../dist/open.js';
import type { Selection } from '../packages/load.js';
import type { Project } from '../packages/project.js';
import { prepareWave } from '../prepare/prepare.js';
import { indexOf, type IndexView } from '../pypi/index-view.js';
import { directFlow, type Planned } from '../release/flows.js';
import type { Options } from '../release/stages/run.js';
import { InputError } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { count, listOf, someOf } from '../support/words.js';
import { scratchCopy, withPrepared } from './scratch-copy.js';

type TrialOptions = Options & { selection: Selection; to?: string; snapshot?: boolean };

/** Plans an upload that is no release, and so makes no tag: to another index, as a snapshot, or both. */
export async function trialFlow(project: Project, options: TrialOptions, access: Access): Promise<Planned> {
  const { ui } = access;
  const { to, snapshot, selection } = options;
  const index = to === undefined ? undefined : await otherIndex(project, to, options.wait, ui);
  if (!snapshot) return directFlow(project, { ...options, trial: { index } }, access);

  const edited = await project.git.uncommittedFiles(['.']);
  if (edited.length > 0) {
    ui.warn(`A snapshot is of HEAD, and lacks ${count(edited.length, 'uncommitted change')}: ${someOf(edited, 3)}`);
  }
  // The commit's time makes the number rise with each commit, and gives a second run the same files.
  const time = new Date(await project.git.text(['log', '-1', '--format=%cI'])).toISOString();
  const copy = await scratchCopy(project, path.join(access.scratch, 'snapshot'));
  const agreeing = Object.assign(Object.create(ui) as Ui, { confirm: () => Promise.resolve() });
  const scratch = { ...copy.project, config: { ...copy.project.config, hooks: [] } };
  const { providers } = await prepareWave(scratch, { selection, date: time.slice(0, 10) }, agreeing);
  await copy.commit('Prepare a snapshot');
  const trial = { index, suffix: `.dev${time.replace(/\D/g, '').slice(0, 14)}` };
  return directFlow(scratch, { ...options, selection: withPrepared(selection, providers), trial }, access);
}

async function otherIndex(project: Project, name: string, wait: number | undefined, ui: Ui): Promise<IndexView> {
  const { indexes } = project.config;
  const index = Object.hasOwn(indexes, name) ? indexes[name] : undefined;
  const view = index && (await indexOf({ ...project, config: { ...project.config, index } }, ui, wait));
  if (!view) {
    const known = Object.keys(indexes);
    const fix =
      known.length > 0 ? `Use ${listOf(known, 'or')}` : `Add it under indexes in the config, in the form of index`;
    throw new InputError('no-destination', `The config has no index named ${JSON.stringify(name)}. ${fix}`);
  }
  if (view.index.location === (await indexOf(project, ui))?.index.location) {
    throw new InputError(
      'no-destination',
      `indexes.${name} is the same as index, so that would be a release with no tag. Leave out --to`,
    );
  }
  return view;
}

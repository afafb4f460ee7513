import path from 'node:path';
import type { Access } from '../dist/open.js';
import type { Project } from '../packages/project.js';
import { isDirect } from '../packages/units.js';
import { prepareWave, type Prepared, type PrepareOptions } from '../prepare/prepare.js';
import { directFlow } from '../release/flows.js';
import type { ShownPlan } from '../release/model.js';
import { shownPlan } from '../release/settle.js';
import type { Finding } from '../support/findings.js';
import { count, someOf } from '../support/words.js';
import { scratchCopy, withPrepared } from './scratch-copy.js';

export interface Rehearsal {
  /** Whether the release would go out. */
  ok: boolean;
  /** What `prepare` would change. */
  diff: string;
  providers: Prepared['providers'];
  files: string[];
  tags: string[];
  findings: Finding[];
  plan: ShownPlan;
}

type Request = Pick<PrepareOptions, 'selection' | 'versions' | 'bump'> & { accept?: string[]; jobs?: number };

/** Prepares and releases a copy of the repository in `folder`. The real index is read, and nothing outside is written. */
export async function rehearse(
  original: Project,
  request: Request,
  folder: string,
  access: Access,
): Promise<Rehearsal> {
  const { ui } = access;
  const copy = await scratchCopy(original, folder);
  const { config, git } = copy.project;
  const uploadsTo = path.join(folder, 'index');
  if (!isDirect(config)) ui.info('The vote, the signatures and the dist store are no part of a rehearsal.');
  // Only a hook that follows prepare is meant to stay inside the repository.
  const hooks = config.hooks.filter(({ after }) => after === 'prepare').map((hook) => ({ ...hook, credentials: [] }));
  if (hooks.length < config.hooks.length) ui.info('Only the hooks that follow prepare run in a rehearsal.');
  const project: Project = {
    ...copy.project,
    config: { ...config, hooks, index: config.index ?? uploadsTo, dist: {}, vote: { ...config.vote, list: undefined } },
    uploadsTo: config.index === undefined ? undefined : uploadsTo,
  };

  const uncommitted = await copy.takeUncommitted();
  if (uncommitted.length > 0) {
    ui.info(`Taking ${count(uncommitted.length, 'uncommitted file')} along: ${someOf(uncommitted, 3)}`);
  }
  await copy.commit('Prepare a rehearsal with the uncommitted files');
  const start = await git.commitOf('HEAD');
  const { providers } = await prepareWave(project, request, ui);
  await copy.commit('Prepare the release');
  const diff = await git.text(['diff', '--no-ext-diff', '--no-renames', start, 'HEAD']);

  const selection = withPrepared(request.selection, providers);
  const planned = await directFlow(project, { ...request, selection }, access);
  const { report, steps, plan, files } = planned;
  for (const step of report.ok ? steps : []) await step.run();
  return {
    ok: report.ok,
    diff,
    providers,
    files: files.uploads.map((file) => path.basename(file)).sort(),
    tags: plan.releases.flatMap(({ tags }) => tags),
    findings: report.findings,
    plan: shownPlan(planned),
  };
}

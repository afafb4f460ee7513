import type { Access } from '../../dist/open.js';
import { openIndex } from '../../pypi/index-view.js';
import type { Project } from '../../repo/project.js';
import { loadProviders, selectProviders, type Selection } from '../../repo/providers.js';
import { findWave } from '../../repo/tagged-wave.js';
import { Tags } from '../../repo/tags.js';
import { CommitTree } from '../../repo/tree.js';
import { Report } from '../../support/report.js';
import { comingDate } from '../state/coming-date.js';
import { nextForComing, nextForTagged } from './next-step.js';
import { statusOf, type ProviderStatus } from './rows.js';
import { Remote } from '../../repo/remote.js';
import { unloggedCommits, type Unlogged } from '../state/unlogged.js';

export interface Status {
  date: string;
  providers: ProviderStatus[];
  /** Providers with commits that are in no changelog yet. */
  unreleased: Unlogged[];
  next: string | null;
}

export interface StatusRequest {
  date?: string;
  selection: Selection;
  remote?: string;
  offline: boolean;
}

/** The wave of a date; else the newest one while it is under way; else the coming one. */
export async function readStatus(project: Project, request: StatusRequest, access: Access): Promise<Status> {
  const { ui } = access;
  const isOffline = request.offline;
  const report = new Report();
  const head = await CommitTree.at(project.git, 'HEAD');
  const [committed, tags, remote, view] = await Promise.all([
    loadProviders(project, head),
    Tags.read(project),
    isOffline ? undefined : report.attempt('remote', 'git', () => Remote.open(project, request.remote, ui)),
    isOffline ? undefined : report.attempt('index', 'index', () => openIndex(project.config, ui)),
  ]);
  const reading = { project, tags, remote, view, report, access, isOffline };
  const selected = selectProviders(project, committed, request.selection);
  const unreleased = await unloggedCommits(project, selected, tags);

  const taggedStatus = async (): Promise<Status | undefined> => {
    const wave = await findWave(project, request.date, tags);
    if (!wave?.members.length) return undefined;
    const providers = await statusOf(
      reading,
      wave.date,
      wave.members.map(({ provider }) => provider),
      wave,
    );
    const next = nextForTagged(wave, providers, head.commit) ?? null;
    return next === null && request.date === undefined ? undefined : { date: wave.date, providers, unreleased, next };
  };
  const comingStatus = async (): Promise<Status> => {
    const date = request.date ?? (await comingDate(project, tags, isOffline ? undefined : access));
    const due = await statusOf(
      reading,
      date,
      selected.filter((provider) => !tags.isReleased(provider)),
    );
    const next = await nextForComing(project, {
      date,
      head: head.commit,
      committed,
      due,
      unlogged: unreleased,
      remote,
    });
    return { date, providers: due, unreleased, next };
  };
  const status = (await taggedStatus()) ?? (await comingStatus());
  for (const { message } of report.findings) ui.warn(message);
  return remote?.tagNames.some((name) => !tags.get(name))
    ? { ...status, next: `git fetch --tags ${remote.name}` }
    : status;
}

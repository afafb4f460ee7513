import path from 'node:path';
import type { Config } from '../../config/schema.js';
import { configForFiles, findProject, openProject, type ProjectOptions } from '../../packages/project.js';
import { displayPath } from '../../support/files.js';
import { readMailboxes } from './inbox/mailbox.js';
import { Roster } from './counting/roster.js';
import { tallyThread, type Tally, type TallyOptions } from './tally.js';
import { pickThread, threadsOf } from './inbox/threads.js';

interface TallyRequest extends Pick<TallyOptions, 'date' | 'decide' | 'exclude'>, ProjectOptions {
  pmc?: string;
  subject?: string;
  thread?: number;
}

/** Counts one thread. A repository is not needed, but its config and its wave are used when there is one. */
export async function runTally(mailboxes: readonly string[], request: TallyRequest): Promise<Tally> {
  const project = await (request.repo === undefined ? findProject(request) : openProject(request));
  const { vote } = project?.config ?? configForFiles(request);
  const configFolder = request.config === undefined ? (project?.root ?? '.') : path.dirname(request.config);
  const roster = request.pmc === undefined ? configuredRoster(vote, configFolder) : Roster.fromFile(request.pmc);
  const thread = pickThread(threadsOf(readMailboxes(mailboxes)), request);
  return tallyThread(thread, { ...request, project, roster, quorum: vote.quorum, hours: vote.hours });
}

function configuredRoster({ pmc }: Config['vote'], folder: string): Roster | undefined {
  if (typeof pmc === 'string') return Roster.fromFile(displayPath(path.resolve(folder, pmc)));
  return pmc && Roster.fromLines(pmc, 'vote.pmc in the config', false);
}

import { Flags } from '@oclif/core';
import { formatFinding } from '../src/cli/findings.js';
import { dateFlag, remoteFlag, selectionFlags, selectionOf } from '../src/cli/flags.js';
import { StepsCommand } from '../src/cli/steps-command.js';
import { firstColumn, table } from '../src/cli/table.js';
import { paint } from '../src/cli/terminal.js';
import { isDirect } from '../src/packages/units.js';
import type { Finding } from '../src/support/findings.js';
import { someOf } from '../src/support/words.js';
import { readStatusOfAll } from '../src/release/status/all-lines.js';
import type { ProviderStatus } from '../src/release/status/rows.js';
import type { Status as WaveStatus } from '../src/release/status/status.js';

export default class Status extends StepsCommand<typeof Status> {
  static override summary = 'Show what is unreleased, how far each open wave is, and the next command.';
  static override description =
    'It is read from the tags, the dist store and the index. "?" marks what is not configured or was not read.';
  static override examples = ['wavecut status', 'wavecut status --date 2026-01-13 --json'];
  static override flags = {
    date: dateFlag({ summary: 'The wave to show. Default: the one under way, or else the coming one.' }),
    offline: Flags.boolean({ summary: 'Read only this clone.' }),
    ...remoteFlag,
    ...selectionFlags,
  };

  async run(): Promise<WaveStatus> {
    const project = await this.project();
    const request = { ...this.flags, selection: selectionOf({}, this.flags) };
    const status = await this.withAccess((access) => readStatusOfAll(project, this.place, request, access));
    const { date, state, providers, waves, held, interrupted, unreleased, unknown, plan, next } = status;
    for (const message of unknown) this.ui.warn(message);
    const header = [firstColumn(project), 'VERSION', 'BUILT', 'STAGED', 'CANDIDATE', 'TAGGED', 'RELEASED'];
    const title = `Wave of ${date}${state === null ? '' : `: ${state}`}`;
    if (providers.length > 0 && state === null && isDirect(project.config)) {
      const rows = providers.map(({ id, version }) => [id, version]);
      this.log(`${table([firstColumn(project), 'DUE'], rows)}\n`);
    } else if (providers.length > 0) this.log(`${title}\n\n${table(header, providers.map(rowOf))}\n`);
    else if (state !== null) this.log(title);
    else this.log(isDirect(project.config) ? 'No release is prepared.' : 'No package is ready to be cut.');
    for (const wave of waves.filter((one) => one.date !== date)) {
      this.log(
        `Also open: the wave of ${wave.date}, ${wave.state}, with ${someOf(wave.providers)}. Next${wave.state === 'voting' ? ', once its vote has passed' : ''}: ${wave.next ?? ''}`,
      );
    }
    if (next?.startsWith('wavecut cancel')) {
      this.log('Something has left this wave: its files are gone, its candidate is yanked, or a cancel was cut short.');
    }
    for (const { id, reason } of held) this.log(`${id} ${reason}. Commit its fix, or name it to wavecut cut.`);
    if (interrupted.length > 0) {
      const releases = interrupted.map(
        ({ id, version, commit }) => `${id} ${version}${commit ? '' : ' (with code that no commit here has)'}`,
      );
      this.log(`On the index, with no tag on the remote: ${someOf(releases)}`);
    }
    if (unreleased.length > 0) {
      this.log(
        `Commits that are in no changelog yet: ${someOf(
          unreleased.map(({ id, commits }) => `${id} (${commits})`),
          12,
        )}`,
      );
    }
    // The lines above, and the next command, say all the rest.
    const isSaid = ({ check, severity }: Finding): boolean =>
      ['commit', 'clone', 'wave', 'interrupted', 'candidate'].includes(check) ||
      (severity === 'warning' && check !== 'index') ||
      state !== null;
    for (const finding of plan.findings) if (!isSaid(finding)) this.log(formatFinding(finding));
    const awaitsVote =
      next?.startsWith('wavecut release') && project.config.dist.dev !== undefined && state === 'voting';
    const end =
      unknown.length > 0
        ? 'Whether anything is left to do is not known; see above.'
        : `Nothing ${held.length > 0 ? 'else ' : ''}is left to do.`;
    this.log(
      next === null
        ? end
        : `Next${awaitsVote ? ', once wavecut vote tally says that the vote has passed' : ''}: ${next}`,
    );
    return status;
  }
}

function rowOf({
  id,
  version,
  built,
  staged,
  candidate,
  tagged,
  released,
  candidateVersion,
  progress,
}: ProviderStatus): string[] {
  const mark = (isDone: boolean | null, word = 'yes'): string =>
    isDone ? paint('green', word) : isDone === null ? '?' : '-';
  const rc = candidateVersion?.slice(version.length);
  return [
    id,
    version,
    mark(built),
    mark(staged),
    mark(candidate, rc),
    mark(tagged, rc),
    ['left-out', 'withdrawn', 'superseded'].includes(progress) ? progress.replace('-', ' ') : mark(released),
  ];
}

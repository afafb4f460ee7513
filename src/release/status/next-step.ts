import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Package } from '../../packages/package.js';
import { cancellationOf, recordsOf } from '../../packages/tags/records.js';
import { changesFileIn } from '../../prepare/places.js';
import { hasErrors } from '../../support/findings.js';
import { shellLine } from '../../support/process.js';
import { COMMIT_COMMAND } from '../rules/clone.js';
import { prepareCommand } from '../rules/rule.js';
import { dateOf, type Run } from '../stages/run.js';
import type { Standing } from '../state/standing.js';
import type { Unlogged } from '../state/unlogged.js';
import { filesToUnstage, isOpen, type WaveState } from '../state/wave-state.js';
import { isShared, type World } from '../state/world.js';
import type { ProviderStatus } from './rows.js';

/** The command that takes a wave further, if it has further to go. None brings back what was turned down. */
export function nextForWave(
  world: World,
  state: WaveState,
  rows: readonly ProviderStatus[],
  head: string,
): string | undefined {
  const { date, tagged, standings } = state;
  const idsOf = (isMeant: (standing: Standing) => boolean): string[] =>
    standings.filter(isMeant).map(({ pkg }) => pkg.id);
  const command = (name: string, ...words: string[]): string => shellLine(['wavecut', name, '--date', date, ...words]);

  const withdrawn = standings.filter(({ progress }) => progress === 'withdrawn');
  const isWhole = cancellationOf(world.tags, date) !== undefined;
  const isUnpushed = recordsOf(world.tags, date).some(
    (record) => record.decision !== 'excluded' && !isShared(world, record),
  );
  if (isUnpushed || filesToUnstage(world.project.config, state, isWhole ? undefined : withdrawn).length > 0) {
    return command('cancel', ...(isWhole ? [] : withdrawn.map(({ pkg }) => pkg.id)));
  }
  if (!isOpen(state)) return undefined;

  const dropped = idsOf(
    ({ progress, isYanked }) => progress === 'unstaged' || (progress === 'waiting' && isYanked === true),
  );
  if (dropped.length > 0) {
    return command('cancel', ...(dropped.length + withdrawn.length < standings.length ? dropped : []));
  }
  const waiting = idsOf(({ progress }) => progress === 'waiting');
  // A cut of some providers that was interrupted must go on with the same ones.
  if (!tagged) return shellLine(['wavecut', 'cut', ...waiting, '--date', date]);

  const isCut = rows.every(
    (row) => !waiting.includes(row.id) || (row.staged !== false && row.candidate !== false && row.tagged),
  );
  if (state.phase === 'staging' || (state.phase === 'voting' && !isCut)) {
    // With no names, cut means the usual packages.
    const names = world.project.preset?.overrides ? waiting : [];
    return command('cut', ...names, ...(tagged.tag.commit === head ? [] : ['--ref', tagged.tag.name]));
  }
  return command('release', ...idsOf(({ progress }) => progress === 'superseded').flatMap((id) => ['--exclude', id]));
}

/** What was turned down may be cut again with a warning, but that is never proposed. */
export function proposed({ facts, going }: Run): Package[] {
  return going.filter(({ id }) => !facts.packages.some((pkg) => pkg.id === id && pkg.claim));
}

/** The command that brings the coming release nearer, if there is anything to release. */
export async function nextForComing(run: Run, unlogged: readonly Unlogged[]): Promise<string | null> {
  const { flow, world, facts, plan, options } = run;
  const going = proposed(run);
  const { git, root } = world.project;
  const edited = await git.uncommittedFiles(run.all.map(({ paths }) => paths.changelog));
  if (edited.length > 0) return COMMIT_COMMAND;
  if (plan.next !== undefined) return plan.next;
  const dated = flow === 'cut' ? ['--date', dateOf(run)] : [];
  const command = flow === 'cut' ? 'cut' : 'release';
  if (going.length > 0) {
    if (facts.remote?.hasCommit === false) return 'git push';
    if (hasErrors(plan.findings)) return 'wavecut doctor';
    const isNarrowed = (options.selection?.names.length ?? 0) > 0 || going.some(({ state }) => state !== 'ready');
    const mustName = isNarrowed || facts.packages.some(({ claim }) => claim?.kind === 'unchanged');
    return shellLine(['wavecut', command, ...(mustName ? going.map(({ id }) => id) : []), ...dated]);
  }
  const newcomers = facts.packages.filter(
    ({ isNewcomer, readiness, claim }) => isNewcomer && readiness === 'prepared' && !claim,
  );
  if (unlogged.length > 0) {
    return existsSync(path.join(root, changesFileIn(root))) ? prepareCommand(facts) : 'wavecut changes';
  }
  return newcomers.length > 0 ? shellLine(['wavecut', command, ...newcomers.map(({ id }) => id), ...dated]) : null;
}

import { existsSync } from 'node:fs';
import path from 'node:path';
import { changelogEntries } from '../../changelog/entries.js';
import { loadPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { cancellationOf, recordsOf } from '../../packages/tags/records.js';
import type { Tags } from '../../packages/tags/tags.js';
import { isDirect } from '../../packages/units.js';
import { CHANGES_FILE } from '../../prepare/places.js';
import { compareVersions, withoutDev } from '../../python/versions.js';
import { shellLine } from '../../support/process.js';
import { unaskedFirsts } from '../release/due.js';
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

interface Coming {
  date: string;
  head: string;
  /** Every provider, as committed. */
  committed: readonly Package[];
  due: readonly Package[];
  /** Whether `cut` with no names would take others than those. */
  mustName: boolean;
  unlogged: readonly Unlogged[];
}

/** The command that brings the coming wave nearer, if there is anything to release. */
export async function nextForComing(
  { project, remote, tags }: World,
  { date, head, committed, due, mustName, unlogged }: Coming,
): Promise<string | null> {
  const edited = await project.git.uncommittedFiles(committed.map(({ paths }) => paths.changelog));
  const isBumped = async (): Promise<boolean> =>
    (await loadPackages(project)).some(({ id, version }) =>
      committed.some((one) => one.id === id && one.version !== version),
    );
  if (edited.length > 0 || (await isBumped())) return 'git add --all && git commit';

  // A repository that may do without candidates, and has never had any, goes on that way.
  const dated = isDirect(project.config) && tags.waves().length === 0 ? [] : ['--date', date];
  const prepare = shellLine(['wavecut', 'prepare', ...dated]);
  if (due.some(({ id, version }) => withoutDev(version) !== version || unlogged.some((one) => one.id === id))) {
    return prepare;
  }
  const going = [...due, ...(dated.length === 0 ? await withPreparedTags(project, committed, tags) : [])];
  if (going.length > 0) {
    if (remote.state === 'there' && !(await remote.value.contains(head))) return 'git push';
    return shellLine([
      'wavecut',
      dated.length > 0 ? 'cut' : 'release',
      ...(mustName || (dated.length === 0 && unaskedFirsts(project.config, committed, going, tags).length > 0)
        ? going.map(({ id }) => id)
        : []),
      ...dated,
    ]);
  }
  if (unlogged.length === 0) return null;
  return existsSync(path.join(project.root, CHANGES_FILE)) ? prepare : 'wavecut changes';
}

/** The packages whose version is their tag, and whose changelog has an entry that no tag has yet. */
async function withPreparedTags({ workTree }: Project, packages: readonly Package[], tags: Tags): Promise<Package[]> {
  const prepared: Package[] = [];
  for (const pkg of packages.filter(({ versionSource }) => versionSource.isTag)) {
    const [top] = changelogEntries((await workTree.readText(pkg.paths.changelog)) ?? '', pkg.paths.changelog);
    if (top && compareVersions(top.version, pkg.version) >= 0 && !tags.of(pkg, top.version)) prepared.push(pkg);
  }
  return prepared;
}

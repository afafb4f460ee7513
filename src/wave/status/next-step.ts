import { existsSync } from 'node:fs';
import path from 'node:path';
import { CHANGES_FILE } from '../../prepare/places.js';
import type { Project } from '../../repo/project.js';
import type { Provider } from '../../repo/provider.js';
import { loadProviders } from '../../repo/providers.js';
import type { TaggedWave } from '../../repo/tagged-wave.js';
import type { ProviderStatus } from './rows.js';
import type { Remote } from '../../repo/remote.js';
import type { Unlogged } from '../state/unlogged.js';

/** The command that takes a tagged wave further, if it has further to go. */
export function nextForTagged(
  { date, tag }: TaggedWave,
  providers: readonly ProviderStatus[],
  head: string,
): string | undefined {
  const waiting = providers.filter(({ released, leftOut }) => !released && !leftOut);
  if (waiting.length === 0) return undefined;
  const isCut = waiting.every(({ staged, candidate, tagged }) => staged !== false && candidate !== false && tagged);
  return isCut
    ? `wavecut release --date ${date}`
    : `wavecut cut --date ${date}${tag.commit === head ? '' : ` --ref ${tag.name}`}`;
}

interface Coming {
  date: string;
  head: string;
  /** Every provider, as committed. */
  committed: readonly Provider[];
  due: readonly ProviderStatus[];
  unlogged: readonly Unlogged[];
  remote: Remote | undefined;
}

/** The command that brings the coming wave nearer, if there is anything to release. */
export async function nextForComing(
  project: Project,
  { date, head, committed, due, unlogged, remote }: Coming,
): Promise<string | null> {
  // A cut of some providers that was interrupted must go on with the same ones.
  const begun = due.filter(({ staged }) => staged).map(({ id }) => id);
  const cut = ['wavecut cut', ...(begun.length < due.length ? begun : []), '--date', date].join(' ');
  if (begun.length > 0) return cut;

  const edited = await project.git.uncommittedFiles(committed.map(({ paths }) => paths.changelog));
  const isBumped = async (): Promise<boolean> =>
    (await loadProviders(project)).some(({ id, version }) =>
      committed.some((one) => one.id === id && one.version !== version),
    );
  if (edited.length > 0 || (await isBumped())) return 'git add --all && git commit';

  const prepare = `wavecut prepare --date ${date}`;
  if (unlogged.some(({ id }) => due.some((provider) => provider.id === id))) return prepare;
  if (due.length > 0) return remote && !(await remote.contains(head)) ? 'git push' : cut;
  if (unlogged.length === 0) return null;
  return existsSync(path.join(project.root, CHANGES_FILE)) ? prepare : 'wavecut changes';
}

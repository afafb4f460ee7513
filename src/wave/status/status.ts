import type { Config } from '../../config/schema.js';
import type { Access } from '../../dist/open.js';
import { CommitTree } from '../../git/tree.js';
import { loadPackages, selectPackages, type Selection } from '../../packages/load.js';
import type { Project } from '../../packages/project.js';
import { readLedger } from '../../packages/tags/ledger.js';
import { cancellationOf, recordName } from '../../packages/tags/records.js';
import { Tags, waveTagName } from '../../packages/tags/tags.js';
import { commandToFinish, findInterrupted, type Interrupted } from '../../pypi/interrupted.js';
import { readReleases } from '../../pypi/releases.js';
import { unique } from '../../support/collections.js';
import { shellLine } from '../../support/process.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import { count } from '../../support/words.js';
import { claimsOn } from '../state/claims.js';
import { comingDate } from '../state/coming-date.js';
import { nextCandidates } from '../state/dist.js';
import { unloggedCommits, type Unlogged } from '../state/unlogged.js';
import { readRecentWaves, readWaveState, type Phase, type WaveState } from '../state/wave-state.js';
import { isShared, readWorld, type World } from '../state/world.js';
import { nextForComing, nextForWave } from './next-step.js';
import { rowsOf, type ProviderStatus } from './rows.js';

export interface Status {
  date: string;
  /** `null` for a wave that has not begun. */
  state: Phase | null;
  providers: ProviderStatus[];
  /** Every wave that is not finished, newest first. */
  waves: { date: string; state: Phase; providers: string[]; next: string | null }[];
  /** Providers that are due, but that were turned down as they are. */
  held: { id: string; reason: string }[];
  /** Providers with commits that are in no changelog yet. */
  unreleased: Unlogged[];
  /** Releases with no vote that are on the index, and whose tag is not on the remote. */
  interrupted: Interrupted[];
  /** What could not be read. With any, more may be under way than is shown. */
  unknown: string[];
  next: string | null;
}

export interface StatusRequest {
  date?: string;
  selection: Selection;
  remote?: string;
  offline: boolean;
}

type Shown = Pick<Status, 'date' | 'state' | 'providers' | 'next'>;

/** Shows in full the wave of a date; else the newest one that is under way; else the coming one. */
export async function readStatus(project: Project, request: StatusRequest, access: Access): Promise<Status> {
  const head = await CommitTree.at(project.git, 'HEAD');
  const [committed, found] = await Promise.all([
    loadPackages(project, head),
    request.offline ? offlineWorld(project) : readWorld(project, request, access),
  ]);
  const ledger = await takeReading(() =>
    request.offline ? undefined : readReleases(project, committed, access.ui, found.tags),
  );
  const tags = valueIfThere(ledger) ?? (await readLedger(project, committed, undefined, found.tags));
  const world = { ...found, tags };
  const selected = selectPackages(project, committed, request.selection);
  const [unreleased, readings, begun] = await Promise.all([
    unloggedCommits(project, selected, tags),
    readRecentWaves(world, committed),
    takeReading(() =>
      findInterrupted(project, {
        packages: selected,
        tags,
        view: () => Promise.resolve(valueIfThere(world.index)),
        isShared: (tag) => isShared(world, tag),
      }),
    ),
  ]);
  const recent = readings.flatMap((reading) => valueIfThere(reading) ?? []);
  const doubts = [
    ...[world.remote, world.index, world.dist, ledger, begun, ...readings].flatMap((one) =>
      one.state === 'unknown' ? one.cause : [],
    ),
    ...recent.flatMap((wave) => wave.doubts),
  ];

  const show = async (state: WaveState): Promise<Shown> => {
    const providers = await rowsOf(world, state, doubts);
    // A final tag that somebody made by hand may be ahead of the upload.
    const lags = providers.some(({ progress, released }) => progress === 'released' && !released);
    const phase = lags && state.phase === 'released' ? 'releasing' : state.phase;
    const next = nextForWave(world, { ...state, phase }, providers, head.commit) ?? null;
    return { date: state.date, state: phase, providers, next };
  };
  const wanted = request.date ?? tags.waves()[0]?.waveDate;
  const isKnown =
    wanted !== undefined && (tags.get(waveTagName(project.config, wanted)) ?? cancellationOf(tags, wanted));
  const older =
    isKnown && !recent.some(({ date }) => date === wanted)
      ? await takeReading(() => readWaveState(world, wanted, committed))
      : undefined;
  if (older?.state === 'unknown') doubts.push(older.cause);
  const states = [...(older?.state === 'there' ? [older.value] : []), ...recent];
  const matters = (state: WaveState): boolean =>
    state.date === wanted || nextForWave(world, state, [], head.commit) !== undefined;
  const shown = await Promise.all(states.filter(matters).map(show));

  const due = selected.filter((pkg) => !tags.isReleased(pkg) && !pkg.versionSource.isTag);
  const claims = await claimsOn(world, recent, due, head.commit);
  const showComing = async (): Promise<Shown> => {
    const date = request.date ?? (await comingDate(world));
    const free = due.filter((pkg) => !claims.has(pkg));
    const store = valueIfThere(world.dist);
    const staged =
      store && free.length > 0
        ? valueIfThere(await takeReading(() => store.staged(date, nextCandidates(free, tags))))
        : undefined;
    const standings = free.map((pkg) => ({ pkg, progress: 'waiting' as const }));
    const isNarrowed = request.selection.names.length > 0 || free.some(({ state }) => state !== 'ready');
    const mustName = isNarrowed || [...claims.values()].some(({ kind }) => kind === 'unchanged');
    const coming = { date, head: head.commit, committed, due: free, mustName, unlogged: unreleased };
    const providers = await rowsOf(world, { date, staged, standings }, doubts);
    return { date, state: null, providers, next: await nextForComing(world, coming) };
  };
  const isMeant = (one: Shown): boolean =>
    request.date === undefined
      ? one.next !== null
      : one.date === request.date && (one.providers.length > 0 || one.state === 'cancelled');
  const main = shown.find(isMeant) ?? (await showComing());

  const remote = valueIfThere(world.remote);
  const unfetched = remote?.tagNames.filter((name) => !tags.get(name)) ?? [];
  const fetch = remote && unfetched.length > 0 ? shellLine(['git', 'fetch', '--tags', remote.name]) : undefined;
  const unknown = unique(doubts.map(({ message }) => message));
  if (fetch) unknown.push(`this clone lacks ${count(unfetched.length, 'tag')} of ${remote?.name ?? ''}; run ${fetch}`);
  // A wave has its own way to go on, and a tag that is only unfetched needs none.
  const interrupted = (valueIfThere(begun) ?? []).filter(({ tag }) => main.state === null && !unfetched.includes(tag));
  const finish = interrupted[0]?.commit ? commandToFinish(interrupted[0].commit, head.commit) : undefined;
  return {
    ...main,
    waves: shown.flatMap((wave) => openWave(wave, unfetched, project.config, fetch)),
    held: [...claims].flatMap(([{ id }, { kind, reason }]) => (kind === 'open' ? [] : [{ id, reason }])),
    unreleased,
    interrupted,
    unknown,
    next: fetch ?? finish ?? main.next,
  };
}

/** The names of the tags that this clone lacks say enough to put a wave's state right. */
function openWave(
  { date, state, providers, next }: Shown,
  unfetched: readonly string[],
  config: Config,
  fetch: string | undefined,
): Status['waves'] {
  const members = providers
    .filter(({ leftOut, progress }) => !leftOut && progress !== 'superseded')
    .map(({ id }) => id);
  const hasEnded = state === null || state === 'released' || state === 'cancelled' || members.length === 0;
  if (hasEnded || unfetched.includes(recordName(date, 'cancelled'))) return [];
  return [
    {
      date,
      state: unfetched.includes(waveTagName(config, date)) ? 'voting' : state,
      providers: members,
      next: fetch ?? next,
    },
  ];
}

async function offlineWorld(project: Project): Promise<World> {
  const unread = { state: 'absent' } as const;
  return { project, tags: await Tags.read(project), remote: unread, index: unread, dist: unread };
}

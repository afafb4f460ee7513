import type { Config } from '../../config/schema.js';
import type { Access } from '../../dist/open.js';
import { CommitTree } from '../../git/tree.js';
import { loadPackages, selectPackages, type Selection } from '../../packages/load.js';
import type { Project } from '../../packages/project.js';
import { readLedger } from '../../packages/tags/ledger.js';
import { cancellationOf, recordName } from '../../packages/tags/records.js';
import { Tags, waveTagName } from '../../packages/tags/tags.js';
import type { Interrupted } from '../../pypi/interrupted.js';
import { readReleases } from '../../pypi/releases.js';
import { unique } from '../../support/collections.js';
import { hasErrors } from '../../support/findings.js';
import { shellLine } from '../../support/process.js';
import { takeReading, valueIfThere } from '../../support/reading.js';
import { count } from '../../support/words.js';
import type { ShownPlan } from '../model.js';
import { openRun, scopeOfWave, selectedOf } from '../open.js';
import { shownPlan } from '../settle.js';
import { comingDate, goesDirectly } from '../state/coming-date.js';
import { nextCandidates } from '../state/dist.js';
import { unloggedCommits, type Unlogged } from '../state/unlogged.js';
import { readRecentWaves, readWaveState, type Phase, type WaveState } from '../state/wave-state.js';
import { readWorld, type World } from '../state/world.js';
import { nextForComing, nextForWave, proposed } from './next-step.js';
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
  /** Of the wave that is shown, or else of the coming release. */
  plan: ShownPlan;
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
  const [unreleased, readings] = await Promise.all([
    unloggedCommits(project, selectPackages(project, committed, request.selection), tags),
    readRecentWaves(world, committed),
  ]);
  const recent = readings.flatMap((reading) => valueIfThere(reading) ?? []);
  const doubts = [
    ...[world.remote, world.index, world.dist, ledger, ...readings].flatMap((one) =>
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

  const isMeant = (one: Shown): boolean =>
    request.date === undefined
      ? one.next !== null
      : one.date === request.date && (one.providers.length > 0 || one.state === 'cancelled');
  const meant = shown.find(isMeant);

  const isDirect = request.date === undefined && goesDirectly(world);
  const date = (meant ? undefined : request.date) ?? (await comingDate(world));
  const scope = { world, tree: head, all: committed, others: recent };
  const selected = selectedOf(scope, request);
  const flow = isDirect ? { flow: 'direct' as const } : { flow: 'cut' as const, wave: { date } };
  const coming = await openRun({ ...scope, ...flow, selected }, { selection: request.selection }, access);
  const wave = states.find((one) => one.date === meant?.date);
  const run = wave?.tagged ? await openRun(scopeOfWave(world, { ...wave, tagged: wave.tagged }), {}, access) : coming;
  doubts.push(...coming.doubts, ...run.doubts, ...(coming.fault ? [coming.fault] : []));

  const showComing = async (): Promise<Shown> => {
    const going = proposed(coming);
    const store = going.length > 0 ? valueIfThere(world.dist) : undefined;
    const staged = valueIfThere(await takeReading(() => store?.staged(date, nextCandidates(going, tags))));
    const standings = going.map((pkg) => ({ pkg, progress: 'waiting' as const }));
    const providers = await rowsOf(world, { date, staged, standings }, doubts);
    return { date, state: null, providers, next: await nextForComing(coming, unreleased) };
  };
  const main = meant ?? (await showComing());

  const remote = valueIfThere(world.remote);
  const unfetched = remote?.tagNames.filter((name) => !tags.get(name)) ?? [];
  const fetch = remote && unfetched.length > 0 ? shellLine(['git', 'fetch', '--tags', remote.name]) : undefined;
  const unknown = unique(doubts.map(({ message }) => message));
  if (fetch) unknown.push(`this clone lacks ${count(unfetched.length, 'tag')} of ${remote?.name ?? ''}; run ${fetch}`);
  // A wave has its own way to go on, and a tag that is only unfetched needs none.
  const interrupted = coming.facts.packages
    .flatMap((pkg) => pkg.interrupted ?? [])
    .filter(({ tag }) => main.state === null && !unfetched.includes(tag));
  const finish =
    interrupted.some(({ commit }) => commit === head.commit) && !hasErrors(coming.plan.findings)
      ? 'wavecut release'
      : undefined;
  return {
    ...main,
    waves: shown.flatMap((wave) => openWave(wave, unfetched, project.config, fetch)),
    held: coming.facts.packages.flatMap(({ id, claim }) =>
      claim && claim.kind !== 'open' ? { id, reason: claim.reason } : [],
    ),
    plan: shownPlan(run),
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

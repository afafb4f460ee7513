import type { Access } from '../dist/open.js';
import { CommitTree } from '../git/tree.js';
import { isReleaseOf, type ArtifactName } from '../packages/artifacts.js';
import { loadPackages, selectPackages } from '../packages/load.js';
import type { Package } from '../packages/package.js';
import type { Project } from '../packages/project.js';
import { readLedger } from '../packages/tags/ledger.js';
import { waveTagName } from '../packages/tags/tags.js';
import { findMembers } from '../packages/tags/wave.js';
import { withGroupMates } from '../packages/units.js';
import { readReleases } from '../pypi/releases.js';
import { splitCandidate } from '../python/versions.js';
import { allEnded } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import { known } from '../support/reading.js';
import { Report } from '../support/report.js';
import { readFacts, type FactsRead } from './facts/index.js';
import type { Scope } from './facts/scope.js';
import type { Flow } from './model.js';
import { planRelease } from './plan.js';
import type { Options, Run } from './stages/run.js';
import { certain, readRecentWaves, readWaveState, type WaveState } from './state/wave-state.js';
import type { World } from './state/world.js';

/** The commit that a command is about, with its packages and the ledger of their releases. */
export async function openCommit(
  found: World | Promise<World>,
  project: Project,
  { flow, ref }: { flow: Flow; ref?: string },
  { ui }: Access,
): Promise<Pick<Scope, 'flow' | 'world' | 'tree' | 'all' | 'isPinned'>> {
  const reading = CommitTree.at(project.git, ref ?? 'HEAD').then(async (tree) => ({
    tree,
    all: await loadPackages(project, tree),
  }));
  const [{ tree, all }, world] = await allEnded([reading, found]);
  const tags = await (flow === 'direct'
    ? readReleases(project, all, ui, world.tags)
    : readLedger(project, all, undefined, world.tags));
  return { flow, world: { ...world, tags }, tree, all, isPinned: ref !== undefined };
}

/** Those that the flags select, with the other members of their groups. */
export function selectedOf({ world: { project }, all }: Pick<Scope, 'world' | 'all'>, options: Options): Package[] {
  const { selection = { names: [], states: ['ready'] }, exclude = [] } = options;
  const excluded = exclude.length > 0 ? selectPackages(project, all, { names: exclude, states: [] }) : [];
  return withGroupMates(project.config, all, [...selectPackages(project, all, selection), ...excluded]);
}

export async function otherWaves({ world, all }: Pick<Scope, 'world' | 'all'>): Promise<WaveState[]> {
  return (await readRecentWaves(world, all)).flatMap((reading) => known(reading) ?? []);
}

/** The wave of a new cut, and the others. One that cannot be read may be open, and have one of our packages. */
export async function wavesOfCut(
  { world, all }: Pick<Scope, 'world' | 'all'>,
  date: string,
  report: Report,
): Promise<Pick<Scope, 'wave' | 'others'>> {
  const waves: WaveState[] = [];
  for (const reading of await readRecentWaves(world, all)) {
    const wave = await report.attempt('wave', 'git', () => known(reading));
    if (wave) waves.push(wave);
  }
  const state =
    waves.find((wave) => wave.date === date) ??
    (await report.attempt('wave', 'git', () => readWaveState(world, date, all)));
  // Doubt about another wave makes it count as open, which is the safe side. About this one, it stops the run.
  if (state && report.ok) await report.attempt('wave', `the wave of ${date}`, () => certain(state));
  return { wave: { date, state }, others: waves.filter((wave) => wave !== state) };
}

/** A tagged wave, whose own commit counts, and not what is checked out. */
export function scopeOfWave(world: World, state: WaveState & Required<Pick<WaveState, 'tagged'>>): Scope {
  const { tree, allPackages: all, candidates } = state.tagged;
  const selected = candidates.map(({ pkg }) => pkg);
  return { flow: 'voted', world, tree, all, selected, isPinned: true, wave: { date: state.date, state } };
}

/**
 * The packages of a folder of files that this commit can answer for. A final version that has a candidate was judged
 * with it, and so was all of a wave that has its tag.
 */
export function judgedOf(
  { flow, world, all }: Pick<Scope, 'flow' | 'world' | 'all'>,
  files: readonly ArtifactName[],
  date?: string,
): Package[] {
  const { project, tags } = world;
  if (date !== undefined && tags.get(waveTagName(project.config, date))) return [];
  return all.filter((pkg) =>
    files.some((file) => {
      const { base, candidate } = splitCandidate(file.version);
      const isFinal = isReleaseOf(file, pkg.packageName, pkg.version);
      if (isFinal) return flow === 'stage' || tags.candidates(pkg, pkg.version).length === 0;
      const isNew = date !== undefined || !tags.of(pkg, file.version);
      return candidate !== undefined && isNew && isReleaseOf({ ...file, version: base }, pkg.packageName, pkg.version);
    }),
  );
}

/** Reads the facts, and makes the plan. Its findings are not in the report yet. */
export async function openRun(
  scope: Scope,
  options: Options,
  access: Access,
  report = new Report(),
): Promise<Run & Pick<FactsRead, 'doubts' | 'fault'>> {
  const { flow, world, all } = scope;
  const wave = flow === 'voted' ? scope.wave?.state?.tagged : undefined;
  const idsNamed = (names: readonly string[] = []): string[] => {
    if (names.length === 0 || (flow === 'voted' && !wave?.candidates.length)) return [];
    const found = wave
      ? findMembers(world.project, wave, names).map(({ pkg }) => pkg)
      : selectPackages(world.project, all, { names, states: [] });
    return found.map(({ id }) => id);
  };
  const isNamed = (options.selection?.names.length ?? 0) > 0;
  const exclude = idsNamed(options.exclude);
  const include =
    flow === 'cut' && isNamed ? selectedOf(scope, options).map(({ id }) => id) : idsNamed(options.include);
  const both = exclude.find((id) => include.includes(id));
  if (both !== undefined) throw new InputError('usage', `${both} is named by both --exclude and --include; keep one`);

  const { facts, packages, doubts, fault } = await readFacts({ ...scope, branch: options.branch }, access.ui);
  const plan = planRelease(facts, {
    flow,
    isNamed,
    isTrial: options.trial !== undefined,
    exclude,
    include,
    accept: options.accept ?? [],
  });
  const [going = [], staying = []] = [plan.going, plan.staying].map((ids) =>
    packages.filter(({ id }) => ids.includes(id)),
  );
  const made = { files: { final: [], uploads: [] }, cut: { members: [], elsewhere: new Map() }, manualSteps: [] };
  return { ...scope, facts, plan, going, staying, options, report, access, ...made, doubts, fault };
}

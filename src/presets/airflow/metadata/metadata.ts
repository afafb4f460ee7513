import * as z from 'zod';
import { asPythonJson, readJson } from '../../../lifecycle/json-file.js';
import { loadPackages, selectPackages } from '../../../packages/load.js';
import { byPackageName, STATES } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { withoutStrays } from '../../../packages/tags/strays.js';
import { Tags } from '../../../packages/tags/tags.js';
import { compareVersions, isVersion, majorOf } from '../../../python/versions.js';
import { unique } from '../../../support/collections.js';
import { isoDate } from '../../../support/dates.js';
import { Edits } from '../../../support/edits.js';
import { InputError } from '../../../support/errors.js';
import type { Ui } from '../../../support/ui.js';
import { compareText, count, someOf } from '../../../support/words.js';
import { pinOf, readCoreReleases, type CoreRelease } from './core-releases.js';

const entrySchema = z.looseObject({ associated_airflow_version: z.string(), date_released: z.string() });
const fileSchema = z.record(z.string(), z.record(z.string(), entrySchema));

type Entry = z.output<typeof entrySchema>;

export interface MetadataOptions {
  /** By default every provider. */
  names?: readonly string[];
  version?: string;
  /** A folder to read constraints from, in place of git refs. */
  constraints?: string;
}

export interface MetadataEntry {
  id: string;
  version: string;
  airflow: string;
  /** Why that core release: its constraints pin it, it came next, it is the newest, or the file had it. */
  basis: 'pinned' | 'next' | 'newest' | 'kept';
  date: string;
  change: 'added' | 'updated' | 'none';
}

export interface MetadataPlan {
  file: string;
  entries: MetadataEntry[];
  edits: Edits;
}

export async function planMetadata(project: Project, options: MetadataOptions, ui: Ui): Promise<MetadataPlan> {
  const { file } = project.config.metadata;
  const all = await loadPackages(project);
  const tags = await withoutStrays(project, await Tags.read(project), all);
  const selected = selectPackages(project, all, { names: options.names ?? [], states: STATES });
  const edits = new Edits(project.root);
  const old = readJson(fileSchema, edits.read(file) ?? '{}', file);
  const metadata = new Map(Object.entries(old).map(([id, entries]) => [id, new Map(Object.entries(entries))]));
  const releases = await readCoreReleases(project, tags, new Set(byPackageName(all).keys()), options.constraints);

  const entries: MetadataEntry[] = [];
  let leftOut = 0;
  for (const pkg of selected) {
    const { id } = pkg;
    const known = metadata.get(id) ?? new Map<string, Entry>();
    const listed = pkg.paths.manifest ? pkg.versions : tags.releases(pkg).map(({ version }) => version);
    for (const version of unique([...known.keys(), ...listed]).sort(byVersion)) {
      if (options.version !== undefined && version !== options.version) continue;
      const before = known.get(version);
      const tagged = tags.of(pkg, version)?.date;
      const candidates = tagged ? releasesFor(project, releases, id, version, tagged) : [];
      const found = associate(candidates, pinOf(pkg.packageName, version), tagged, before?.associated_airflow_version);
      const date = tagged?.toISOString().replace(/\.\d+Z$/, 'Z') ?? before?.date_released;
      if (!found && tagged) leftOut++;
      if (!found || date === undefined) continue;
      known.set(version, { ...before, associated_airflow_version: found.airflow, date_released: date });
      const isSame = before?.associated_airflow_version === found.airflow && before.date_released === date;
      entries.push({ id, version, ...found, date, change: isSame ? 'none' : before ? 'updated' : 'added' });
    }
    if (known.size > 0) metadata.set(id, known);
  }
  if (entries.length === 0) throw nothingToRecord(project, options, leftOut);
  warnOfGaps(project, releases, leftOut, ui);

  const sorted = [...metadata]
    .sort(([a], [b]) => compareText(a, b))
    .map(([id, known]) => [id, Object.fromEntries([...known].sort(([a], [b]) => byVersion(a, b)))] as const);
  edits.write(file, asPythonJson(Object.fromEntries(sorted), 4));
  return { file, entries, edits };
}

/** Leaves out the core majors that providers had moved on from by that date, once there is a later one. */
function releasesFor(
  { config }: Project,
  releases: readonly CoreRelease[],
  id: string,
  version: string,
  date: Date,
): readonly CoreRelease[] {
  if (config.packages.maintainedMajors[id]?.includes(majorOf(version))) return releases;
  const retired = config.metadata.retiredCoreMajors.filter(({ since }) => since <= isoDate(date));
  const current = releases.filter((release) => !retired.some(({ major }) => major === majorOf(release.version)));
  return current.length > 0 ? current : releases;
}

/** The core release for a provider's version. `recorded` stays where this clone knows less than whoever wrote it. */
function associate(
  releases: readonly CoreRelease[],
  pin: string,
  date: Date | undefined,
  recorded: string | undefined,
): Pick<MetadataEntry, 'airflow' | 'basis'> | undefined {
  const kept = recorded === undefined ? undefined : { airflow: recorded, basis: 'kept' as const };
  if (!date) return kept;
  const pinning = releases.find(({ pins }) => pins?.has(pin));
  const theirs = releases.find(({ version }) => version === recorded);
  const isPinnedSooner = pinning && recorded !== undefined && byVersion(pinning.version, recorded) <= 0;
  const canJudge = isPinnedSooner || (theirs?.pins && (pinning ?? theirs.date));
  if (kept && !canJudge) return kept;
  if (pinning) return { airflow: pinning.version, basis: 'pinned' };
  const next = releases.find((release) => release.date && release.date > date);
  if (next) return { airflow: next.version, basis: 'next' };
  const newest = releases.at(-1);
  return newest && { airflow: newest.version, basis: 'newest' };
}

function byVersion(a: string, b: string): number {
  return isVersion(a) && isVersion(b) ? compareVersions(a, b) : compareText(a, b);
}

function nothingToRecord({ config }: Project, { version }: MetadataOptions, leftOut: number): InputError {
  if (leftOut > 0) {
    const cause = `no tag of the form ${config.metadata.coreTag} names a release of ${config.packages.core || 'the core package that these packages extend'}`;
    const fix = 'run git fetch --tags, set metadata.coreTag, or pass --constraints DIR';
    return new InputError('no-core-releases', `${cause}; ${fix}`);
  }
  const which = `no version ${version ?? 'of these providers'}`;
  return new InputError('no-releases', `${which} has a release tag; run git fetch --tags`);
}

function warnOfGaps({ config }: Project, releases: readonly CoreRelease[], leftOut: number, ui: Ui): void {
  const { core } = config.packages;
  const lacking = (key: 'pins' | 'date'): string[] =>
    releases.flatMap((release) => (release[key] ? [] : release.version));
  const [unpinned, undated] = [lacking('pins'), lacking('date')];
  if (releases.length === 0) {
    const effect = `the file's entries are kept, and ${count(leftOut, 'new version')} left out`;
    ui.warn(`no release of ${core} is tagged here, so ${effect}; run git fetch --tags`);
  }
  if (unpinned.length > 0) {
    ui.warn(
      `there are no constraints for ${core} ${someOf(unpinned)}, so only dates count there; run git fetch --tags`,
    );
  }
  if (undated.length > 0) ui.warn(`there is no tag for ${core} ${someOf(undated)}, so only pins count there`);
}

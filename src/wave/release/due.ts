import type { Config } from '../../config/schema.js';
import { isReleaseOf } from '../../packages/artifacts.js';
import { selectPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Tags } from '../../packages/tags/tags.js';
import { refuseFalseFirsts } from '../../packages/tags/unexplained.js';
import { tagPatternOf, withGroupMates } from '../../packages/units.js';
import { versionsForTags } from '../../prepare/tag-versions.js';
import type { IndexView } from '../../pypi/index-view.js';
import { compareVersions, releaseNumbers, withoutDev } from '../../python/versions.js';
import { known } from '../../support/reading.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { claimsOn } from '../state/claims.js';
import { readRecentWaves } from '../state/wave-state.js';
import { isShared, type World } from '../state/world.js';

interface Situation {
  names: readonly string[];
  exclude: readonly string[];
  all: readonly Package[];
  commit: string;
  view: IndexView;
}

interface Due {
  /** Each at the version that it goes out as. */
  due: Package[];
  /** Not tagged at all, and on the index with no sdist. */
  unfinished: Package[];
  excluded: Package[];
}

/** What a direct release takes: the selected packages whose version is not out, and that no wave has a claim on. */
export async function chooseDue(
  world: World,
  { names, exclude, all, commit, view }: Situation,
  report: Report,
  ui: Ui,
): Promise<Due> {
  const { project, tags } = world;
  const { config } = project;
  const select = (chosen: readonly string[]): Package[] =>
    withGroupMates(config, all, selectPackages(project, all, { names: chosen, states: ['ready'] }));
  const excluded = exclude.length > 0 ? select(exclude) : [];
  const selected = select(names).filter((pkg) => !excluded.includes(pkg));
  // A tag that only this clone has may be an interrupted run's. One on this very commit is taken up when it is named.
  const isOwed = (pkg: Package): boolean => {
    const tag = tagPatternOf(config, pkg) ? tags.of(pkg, pkg.version) : undefined;
    return tag?.commit === commit && (names.length > 0 || !isShared(world, tag));
  };

  const byTag = selected.filter((pkg) => pkg.versionSource.isTag && !isOwed(pkg));
  const coming = byTag.length > 0 ? await versionsForTags(project, byTag, ui) : new Map<string, string>();
  const candidates = selected.flatMap((pkg) => {
    if (!byTag.includes(pkg)) return isOwed(pkg) || !tags.isReleased(pkg) ? [pkg] : [];
    const version = coming.get(pkg.id);
    return version === undefined ? [] : [{ ...pkg, version, versions: [version] }];
  });
  const unprepared = candidates.filter(({ version }) => withoutDev(version) !== version);
  if (unprepared.length > 0) {
    ui.info(`Left out, with a .dev version that wavecut prepare settles: ${someOf(unprepared.map(({ id }) => id))}`);
  }
  const prepared = candidates.filter((pkg) => !unprepared.includes(pkg));
  await refuseFalseFirsts(
    project,
    tags,
    prepared.filter((pkg) => tags.versions(pkg).length === 0),
  );
  const newcomers = names.length > 0 ? [] : unaskedFirsts(config, all, prepared, tags);
  if (newcomers.length > 0) {
    ui.info(
      `Left out, as never released; name one to make its first release: ${someOf(newcomers.map(({ id }) => id))}`,
    );
  }
  const ready = prepared.filter((pkg) => !newcomers.includes(pkg));
  for (const { id, version } of ready.filter((pkg) => isBehind(pkg, tags))) {
    report.error(
      'version',
      id,
      `is at ${version}, below its last release; run wavecut prepare, or set versions.behindTags`,
    );
  }

  const waves = (await readRecentWaves(world, all)).flatMap((reading) => known(reading) ?? []);
  const claims = await claimsOn(world, waves, ready, commit);
  const due = ready.filter((pkg) => {
    const claim = claims.get(pkg);
    if (!claim || (claim.kind !== 'open' && names.length > 0)) return true;
    const fix =
      claim.kind === 'open'
        ? `wavecut release --date ${claim.date} releases that wave`
        : 'name it to release it as it is';
    report.add({
      check: 'wave',
      severity: names.length > 0 ? 'error' : 'warning',
      file: pkg.id,
      message: `${claim.reason}; ${fix}`,
    });
    return false;
  });

  const unfinished: Package[] = [];
  for (const pkg of selected.filter((one) => !tagPatternOf(config, one) && !candidates.includes(one))) {
    const files =
      (await view.filesOf(pkg.packageName))?.filter((file) => isReleaseOf(file, pkg.packageName, pkg.version)) ?? [];
    if (files.length > 0 && files.every(({ kind }) => kind === 'wheel')) unfinished.push(pkg);
  }
  return { due, unfinished, excluded };
}

/** Among packages that have been released, one that never was may be meant to stay at home. */
export function unaskedFirsts(config: Config, all: readonly Package[], due: readonly Package[], tags: Tags): Package[] {
  const isNew = (pkg: Package): boolean => tags.versions(pkg).length === 0;
  return all.every(isNew)
    ? []
    : due.filter(
        (pkg) =>
          isNew(pkg) &&
          withGroupMates(
            config,
            all,
            all.filter(({ id }) => id === pkg.id),
          ).every(isNew),
      );
}

/** An old series may go on below later releases, and a package may have been renumbered; but neither goes backwards. */
function isBehind(pkg: Package, tags: Tags): boolean {
  const series = (version: string): string => releaseNumbers(version).slice(0, 2).join('.');
  const releases = tags.releases(pkg);
  const own = releases.filter(({ version }) => series(version) === series(pkg.version));
  const latest = releases.toSorted((a, b) => b.date.getTime() - a.date.getTime()).slice(0, 1);
  return (own.length > 0 ? own : latest).some(({ version }) => compareVersions(version, pkg.version) > 0);
}

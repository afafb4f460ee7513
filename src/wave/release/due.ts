import type { Config } from '../../config/schema.js';
import { isReleaseOf } from '../../packages/artifacts.js';
import { selectPackages } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Tags } from '../../packages/tags/tags.js';
import { refuseFalseFirsts } from '../../packages/tags/unexplained.js';
import { groupOf, tagPatternOf, withGroupMates } from '../../packages/units.js';
import { versionsForTags } from '../../prepare/tag-versions.js';
import type { IndexView } from '../../pypi/index-view.js';
import { explainInterrupted, findInterrupted } from '../../pypi/interrupted.js';
import { originOf } from '../../pypi/origin.js';
import { withoutDev } from '../../python/versions.js';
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
  /** Those of them of which nothing is out yet, nor of their group. */
  fresh: Package[];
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
  const wanted = select(names).filter((pkg) => !excluded.includes(pkg));
  const unitOf = (pkg: Package): unknown => groupOf(config, pkg) ?? pkg.id;

  const interrupted = await findInterrupted(project, {
    packages: wanted,
    tags,
    view: () => Promise.resolve(view),
    isShared: (tag) => isShared(world, tag),
  });
  const interruptionOf = (pkg: Package): (typeof interrupted)[number] | undefined =>
    interrupted.find(({ id }) => wanted.some((one) => one.id === id && unitOf(one) === unitOf(pkg)));
  const selected = wanted.filter((pkg) => {
    const begun = interruptionOf(pkg);
    if (!begun || begun.commit === commit) return true;
    report.error('interrupted', begun.id, explainInterrupted(begun, commit));
    return false;
  });
  // A tag that only this clone has may be an interrupted run's. One on this very commit is taken up when it is named.
  const isOwed = (pkg: Package): boolean => {
    const tag = tagPatternOf(config, pkg) ? tags.of(pkg, pkg.version) : undefined;
    return tag?.commit === commit && (names.length > 0 || !isShared(world, tag));
  };

  const byTag = selected.filter((pkg) => pkg.versionSource.isTag && !isOwed(pkg));
  const coming = byTag.length > 0 ? await versionsForTags(project, byTag, ui) : new Map<string, string>();
  const candidates = selected.flatMap((pkg) => {
    if (!byTag.includes(pkg)) return isOwed(pkg) || !tags.isReleased(pkg) ? [pkg] : [];
    const version = interruptionOf(pkg)?.version ?? coming.get(pkg.id);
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
  const unbegun = prepared.filter((pkg) => !interruptionOf(pkg));
  const newcomers = names.length > 0 ? [] : unaskedFirsts(config, all, unbegun, tags);
  if (newcomers.length > 0) {
    ui.info(
      `Left out, as never released; name one to make its first release: ${someOf(newcomers.map(({ id }) => id))}`,
    );
  }
  const ready = prepared.filter((pkg) => !newcomers.includes(pkg));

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

  const asked = exclude.length > 0 ? selectPackages(project, all, { names: exclude, states: [] }) : [];
  const dragged = excluded.filter((pkg) => !asked.includes(pkg) && (pkg.versionSource.isTag || !tags.isReleased(pkg)));
  for (const pkg of asked) {
    const mates = dragged.filter((mate) => unitOf(mate) === unitOf(pkg));
    if (mates.length === 0) continue;
    report.add({
      check: 'lockstep',
      severity: due.length === 0 || names.length > 0 ? 'error' : 'warning',
      file: pkg.id,
      message: `is in lockstep with ${someOf(mates.map((mate) => mate.id))}, so --exclude holds back them all; to part them, list it under the group's except in the config`,
    });
  }

  const unfinished: Package[] = [];
  for (const pkg of selected.filter((one) => !tagPatternOf(config, one) && !candidates.includes(one))) {
    await checkSameRelease(world, view, pkg, due.length === 0 || names.length > 0, report);
    const files =
      (await view.filesOf(pkg.packageName))?.filter((file) => isReleaseOf(file, pkg.packageName, pkg.version)) ?? [];
    if (files.length > 0 && files.every(({ kind }) => kind === 'wheel')) unfinished.push(pkg);
  }
  const isBegun = (pkg: Package): boolean =>
    interruptionOf(pkg) !== undefined || (isOwed(pkg) && isShared(world, tags.of(pkg, pkg.version)));
  return { due, fresh: due.filter((pkg) => !isBegun(pkg)), unfinished, excluded };
}

/** With no tags, only the index says that a version is out, and what it has under that number may not be ours. */
async function checkSameRelease(
  { project, tags }: World,
  view: IndexView,
  pkg: Package,
  isMeant: boolean,
  report: Report,
): Promise<void> {
  const origin = await originOf(project, view, { pkg, version: pkg.version, since: tags.of(pkg, pkg.version)?.commit });
  const differing = [...(origin?.altered ?? []), ...(origin?.unmatched ?? [])];
  if (!origin || differing.length === 0) return;
  report.add({
    check: 'index',
    // A build may well add a module, or leave one out.
    severity: isMeant && origin.altered.length > 0 ? 'error' : 'warning',
    file: pkg.id,
    message: `the index has ${origin.file}, but with other code than any commit here, in ${someOf(differing, 3)}; to release this code, give it a new version`,
  });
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

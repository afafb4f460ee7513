import type { Config } from '../../config/schema.js';
import { selectPackages, type Selection } from '../../packages/load.js';
import type { Package } from '../../packages/package.js';
import type { Tags } from '../../packages/tags/tags.js';
import { refuseFalseFirsts } from '../../packages/tags/unexplained.js';
import type { TaggedWave } from '../../packages/tags/wave.js';
import { tagPatternOf, unitsOf, withGroupMates } from '../../packages/units.js';
import { candidateSuffix, isVersion, normalizeVersion } from '../../python/versions.js';
import { nextDate } from '../../support/dates.js';
import { valueIfThere } from '../../support/reading.js';
import type { Report } from '../../support/report.js';
import type { Ui } from '../../support/ui.js';
import { someOf } from '../../support/words.js';
import { claimsOn } from '../state/claims.js';
import type { Progress, Standing } from '../state/standing.js';
import type { WaveState } from '../state/wave-state.js';
import type { World } from '../state/world.js';
import { numberCandidate, type Numbered } from './numbering.js';

interface Situation {
  date: string;
  commit: string;
  selection: Selection;
  allPackages: readonly Package[];
  /** The wave of this date, as far as it has come. */
  own: WaveState | undefined;
  others: readonly WaveState[];
}

/** Who is in the wave, each with its rcN: those that its tag lists, or else the selected ones that are due and free. */
export async function chooseMembers(world: World, situation: Situation, report: Report, ui: Ui): Promise<Numbered[]> {
  const { project, tags } = world;
  const { date, commit, selection, allPackages, own, others } = situation;
  const selected = withGroupMates(project.config, allPackages, selectPackages(project, allPackages, selection));
  const named = selection.names.length > 0 ? selected : [];
  const tagged = own?.tagged;
  if (tagged && tagged.tag.commit !== commit) {
    const { name } = tagged.tag;
    const fix = `pass --ref ${name} to finish that wave, or --date ${nextDate(date)} for a new one`;
    const values = `tagged: ${tagged.tag.commit}\nwanted: ${commit}`;
    report.error('tags', name, `is on another commit, and a tag is never moved; ${fix}\n${values}`);
  } else if (tagged && tagged.candidates.length > 0) {
    checkRerun(tagged, own.standings, named, tags, report);
    return tagged.members;
  }

  const released = selected.filter((pkg) => tags.isReleased(pkg));
  if (released.length > 0) ui.info(`Skipping what is already released: ${someOf(released.map(({ id }) => id))}`);
  const due = selected.filter((pkg) => !released.includes(pkg));
  checkCandidatesCanBeTagged(project.config, selected, report);
  await refuseFalseFirsts(
    project,
    tags,
    due.filter((pkg) => !pkg.paths.manifest && tags.versions(pkg).length === 0),
  );
  const claims = await claimsOn(world, others, due, commit);
  const progressOf = ({ id }: Package): Progress | undefined =>
    own?.standings.find(({ pkg }) => pkg.id === id)?.progress;

  const joining = due.filter((pkg) => {
    const { id } = pkg;
    const isNamed = named.includes(pkg);
    const leaveOut = (reason: string, fix: string): false => {
      report.add({
        check: 'wave',
        severity: isNamed ? 'error' : 'warning',
        file: id,
        message: `${reason}, so it is left out; ${fix}`,
      });
      return false;
    };
    const claim = claims.get(pkg);
    if (progressOf(pkg) === 'withdrawn') {
      return leaveOut('was withdrawn from this wave', `to cut it again, use --date ${nextDate(date)}`);
    }
    if (claim?.kind === 'open') {
      return leaveOut(claim.reason, `release that wave, or withdraw it with wavecut cancel --date ${claim.date} ${id}`);
    }
    // What an interrupted run has staged was named then.
    if (claim?.kind === 'rejected' && !isNamed && !progressOf(pkg)) {
      return leaveOut(claim.reason, 'commit its fix, or name it to cut it as it is');
    }
    if (claim) report.warn('wave', id, claim.reason);
    return true;
  });
  return Promise.all(joining.map((pkg) => admit(world, pkg, situation, report)));
}

/** A wave is known by its candidates' tags, each of which names a version that a file states. */
function checkCandidatesCanBeTagged(config: Config, selected: readonly Package[], report: Report): void {
  for (const { lead, members } of unitsOf(config, selected)) {
    const tagOf = (pkg: Package): string | undefined => tagPatternOf(config, pkg);
    const isSplit = members.some((pkg) => tagOf(pkg) === tagOf(lead) && pkg.version !== lead.version);
    if (tagOf(lead) && !isSplit && !lead.versionSource.isTag) continue;
    const cause = isSplit
      ? 'shares its tag with packages at other versions'
      : lead.versionSource.isTag
        ? 'takes its version from its tag'
        : 'is not tagged';
    report.error('wave', lead.id, `${cause}, so it can have no candidates; use wavecut release with no --date`);
  }
}

/** A wave that is tagged keeps its members, and only a name brings back files that somebody removed. */
function checkRerun(
  wave: TaggedWave,
  standings: readonly Standing[],
  named: readonly Package[],
  tags: Tags,
  report: Report,
): void {
  const { date, tag } = wave;
  const ids = wave.members.map(({ pkg }) => pkg.id);
  const latecomers = named.filter((pkg) => !ids.includes(pkg.id) && !tags.isReleased(pkg));
  if (latecomers.length > 0) {
    const names = someOf(latecomers.map(({ id }) => id));
    report.error('tags', tag.name, `is cut already, without ${names}; use --date ${nextDate(date)} for a new wave`);
  }
  const removed = standings.filter(({ progress }) => progress === 'unstaged').map(({ pkg }) => pkg.id);
  const unnamed = removed.filter((id) => !named.some((pkg) => pkg.id === id));
  if (unnamed.length > 0 && removed.length < ids.length) {
    const fix = `wavecut cancel --date ${date} ${unnamed.join(' ')} withdraws them; name them here to stage them again`;
    report.error('dist', tag.name, `has lost the staged files of ${someOf(unnamed)}; ${fix}`);
  }
}

async function admit(
  { tags, index }: World,
  pkg: Package,
  { commit, others }: Situation,
  report: Report,
): Promise<Numbered> {
  const { id, version, packageName } = pkg;
  const file = pkg.versionSource.file;
  if (!isVersion(version + candidateSuffix(version, 1))) {
    report.error('version', file, `${id} ${version} can have no rcN; give it a final version, or a pre-release`);
  }
  const view = valueIfThere(index);
  const published = (await report.attempt('index', view?.index.location ?? '', () => view?.filesOf(packageName))) ?? [];
  if (published.some((one) => one.version === normalizeVersion(version))) {
    const fix = 'finish its release, or run wavecut prepare for a new version';
    report.error('version', file, `${id} ${version} is on the index already, though it has no final tag; ${fix}`);
  }
  const spent = others
    .flatMap(({ standings }) => standings)
    .flatMap((one) => (one.pkg.id === id && one.pkg.version === version ? (one.candidate ?? []) : []));
  return numberCandidate(pkg, commit, tags, { published, spent });
}

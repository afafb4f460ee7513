import { recordMessage, recordName, type WaveRecord } from '../../packages/tags/records.js';
import type { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import type { Ui } from '../../support/ui.js';
import type { Standing } from '../state/standing.js';
import { requireRemote, type World } from '../state/world.js';
import { planTags, type WantedTag } from './push-tags.js';
import { dateOf, taggedWaveOf, type Stage } from './run.js';

export interface Decided {
  date: string;
  /** The commit that was voted on. */
  commit: string;
  decision: WaveRecord['decision'];
  /** None for the cancellation of a whole wave. */
  member?: Pick<Standing, 'pkg' | 'candidate'>;
  reason?: string;
}

/** Records the exclusions that every clone must learn of before anything goes out. */
export const recordExclusions: Stage = (run) => {
  const { world, tree, wave, plan, report, access } = run;
  const isRecorded = ({ pkg }: Standing): boolean =>
    taggedWaveOf(run)?.excluded.some((one) => one.pkg === pkg) ?? false;
  // A member that only fell behind its wave's release has no record, and needs none.
  const decisions = (wave?.state?.standings ?? [])
    .filter(({ pkg, progress }) => plan.staying.includes(pkg.id) && progress !== 'withdrawn')
    .filter((member) => member.progress !== 'left-out' || isRecorded(member))
    .map((member) => ({ date: dateOf(run), commit: tree.commit, decision: 'excluded' as const, member }));
  return planRecords(world, decisions, report, access.ui);
};

/** The step that makes decisions known to every clone. It goes first, so that no interruption can lose one. */
export async function planRecords(
  world: World,
  decisions: readonly Decided[],
  report: Report,
  ui: Ui,
): Promise<Step[]> {
  const wanted = decisions.map(({ date, commit, decision, member, reason }): WantedTag => {
    const headline = member
      ? `${member.pkg.packageName} ${member.pkg.version} is ${decision} from the wave of ${date}`
      : `The wave of ${date} is ${decision}`;
    const name = recordName(date, decision, member);
    // One that an interrupted run made keeps its place.
    const made = world.tags.get(name)?.commit;
    return { name, commit: made ?? commit, message: recordMessage(headline, reason), isKept: true };
  });
  if (wanted.length === 0) return [];
  return planTags(world.project, { tags: world.tags, remote: requireRemote(world) }, wanted, report, ui);
}

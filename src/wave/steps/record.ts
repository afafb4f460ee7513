import { recordMessage, recordName, type WaveRecord } from '../../packages/tags/records.js';
import type { Report } from '../../support/report.js';
import type { Step } from '../../support/steps.js';
import type { Ui } from '../../support/ui.js';
import type { Standing } from '../state/standing.js';
import { requireRemote, type World } from '../state/world.js';
import { planTags, type WantedTag } from './push-tags.js';

export interface Decided {
  date: string;
  /** The commit that was voted on. */
  commit: string;
  decision: WaveRecord['decision'];
  /** None for the cancellation of a whole wave. */
  member?: Pick<Standing, 'pkg' | 'candidate'>;
  reason?: string;
}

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

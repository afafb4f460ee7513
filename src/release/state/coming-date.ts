import { otherWaveOf } from '../../packages/lines.js';
import { preparedDate } from '../../packages/prepared-date.js';
import { cancellationOf } from '../../packages/tags/records.js';
import { waveTagName } from '../../packages/tags/tags.js';
import { lastWaveDate } from '../../packages/tags/wave.js';
import { isDirect } from '../../packages/units.js';
import { isoDate, nextDate } from '../../support/dates.js';
import { valueIfThere } from '../../support/reading.js';
import type { World } from './world.js';

/** A repository that may do without candidates, and has never had any, goes on that way. */
export function goesDirectly({ project, tags }: World): boolean {
  return isDirect(project.config) && tags.waves().length === 0;
}

/** The date of a wave that is staged, or else prepared, and not yet tagged; else today's next free name. */
export async function comingDate({ project, tags, dist }: World): Promise<string> {
  const { config, workTree } = project;
  const isFree = (date: string): boolean =>
    !tags.get(waveTagName(config, date)) && !cancellationOf(tags, date) && !otherWaveOf(project, tags, date);
  const newest = lastWaveDate(tags) ?? '';
  const begun = valueIfThere(dist)?.stagedDates.findLast((date) => isFree(date) && date > newest);
  if (begun !== undefined) return begun;
  const prepared = await preparedDate(config, workTree);
  if (prepared !== undefined && prepared > newest && isFree(prepared)) return prepared;
  const today = isoDate(new Date());
  let date = newest > today ? newest : today;
  while (!isFree(date)) date = nextDate(date);
  return date;
}

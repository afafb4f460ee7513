import { openStore, type Access } from '../../dist/open.js';
import { preparedDate } from '../../repo/prepared-date.js';
import type { Project } from '../../repo/project.js';
import type { Tags } from '../../repo/tags.js';
import { isoDate, nextDate, WAVE_DATE } from '../../support/dates.js';
import { Report } from '../../support/report.js';

/** The date of a wave that is staged, or else prepared, and not yet tagged; else today's next free name. */
export async function comingDate({ config, workTree }: Project, tags: Tags, access?: Access): Promise<string> {
  const { dev } = config.dist;
  const newest = tags.waves()[0]?.waveDate ?? '';
  // A store that cannot be read is reported by whoever needs its files.
  const store = dev && access ? await new Report().attempt('dist', dev, () => openStore(dev, access)) : undefined;
  const begun = store?.folders.findLast((name) => WAVE_DATE.exec(name)?.[0] === name && name > newest);
  const prepared = await preparedDate(config, workTree);
  const today = isoDate(new Date());
  if (begun !== undefined) return begun;
  if (prepared !== undefined && prepared > newest) return prepared;
  return newest >= today ? nextDate(newest) : today;
}

import { WAVE_DATE } from '../../support/dates.js';
import { dashedId, type Package } from '../package.js';
import type { Tag, Tags } from './tags.js';

type Decision = 'cancelled' | 'withdrawn' | 'excluded';

/**
 * A tag that says that a wave was cancelled, or that a provider was withdrawn from it or excluded from its release.
 * Its name holds no version and fits no pattern of releases, so that no tool takes it for one.
 */
export interface WaveRecord extends Tag {
  waveDate: string;
  decision: Decision;
  /** The provider and its rcN, as the name has them. */
  subject: string;
}

const RECORD = new RegExp(`^wavecut/(${WAVE_DATE.source})/(cancelled|withdrawn|excluded)(?:/(.+))?$`);
const REASON = 'Reason: ';

/** A wave that was never tagged has no rcN to name. */
export function recordName(
  date: string,
  decision: Decision,
  member?: { pkg: Pick<Package, 'id'>; candidate?: number },
): string {
  const candidate = member?.candidate === undefined ? '' : `-rc${member.candidate}`;
  return `wavecut/${date}/${decision}${member ? `/${dashedId(member.pkg.id)}${candidate}` : ''}`;
}

/** Those of one wave, or of all. */
export function recordsOf(tags: Tags, date?: string): WaveRecord[] {
  return tags.all.flatMap((tag) => {
    const [, waveDate, decision, subject = ''] = RECORD.exec(tag.name) ?? [];
    if (waveDate === undefined || waveDate !== (date ?? waveDate)) return [];
    return [{ ...tag, waveDate, decision: decision as Decision, subject }];
  });
}

export function cancellationOf(tags: Tags, date: string): Tag | undefined {
  return tags.get(recordName(date, 'cancelled'));
}

export function isAbout({ subject }: WaveRecord, { id }: Pick<Package, 'id'>): boolean {
  return [subject, subject.replace(/-rc\d+$/, '')].includes(dashedId(id));
}

export function recordMessage(headline: string, reason: string | undefined): string {
  return `${headline}\n${reason ? `\n${REASON}${reason}\n` : ''}`;
}

export function reasonIn(message: string): string | undefined {
  const line = message.split('\n').find((one) => one.startsWith(REASON));
  return line?.slice(REASON.length);
}

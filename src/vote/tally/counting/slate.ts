import { loadPackages } from '../../../packages/load.js';
import type { Project } from '../../../packages/project.js';
import { cancellationOf } from '../../../packages/tags/records.js';
import { Tags } from '../../../packages/tags/tags.js';
import { findWave } from '../../../packages/tags/wave.js';
import { unique } from '../../../support/collections.js';
import { parseWaveDate, WAVE_DATE } from '../../../support/dates.js';
import { InputError, mapInputs } from '../../../support/errors.js';
import { closest, splitList } from '../../../support/words.js';
import { withdrawalsOf } from '../../mail/exclusions.js';
import { idOfPackage, ProviderNames } from '../meaning/names.js';

/** What is voted on. */
export interface Slate {
  date?: string;
  names: ProviderNames;
  /** The wave's providers, where its tag or the opening mail lists them. */
  members?: readonly string[];
  /** The highest rc number that the opening mail gives. */
  candidate?: number;
  /** Those that were staged, but that the opening mail keeps out of the vote. */
  withheld: string[];
  /** What the wave's tags say was decided, whatever the thread says. */
  dropped: [id: string, reason: string][];
  isCancelled: boolean;
}

const LONG_DATE = /\b[A-Z][a-z]{2,8} \d{1,2},? \d{4}\b/;
const CANDIDATE = /(?:^\* |\/project\/)([a-z][\w.-]*)[ /]\d[\w.]*rc\d+\b/gim;
const WITHHELD = /^\* ([a-z][\w.-]*) \d[\d.]*(?::|$)/gim;

export async function slateOf(
  project: Project | undefined,
  subject: string,
  opening: string,
  givenDate: string | undefined,
): Promise<Slate> {
  const stated = dateIn(subject);
  // A subject may give only the day of a further wave, such as 2026-01-13_01.
  if (givenDate !== undefined && stated !== undefined && !givenDate.startsWith(stated)) {
    const fix = 'check --subject, --date and RELEASE_DATE';
    throw new InputError('other-wave', `the thread is about the wave of ${stated}, not ${givenDate}; ${fix}`);
  }
  const date = givenDate ?? stated;
  const prefix = project?.config.packages.prefix ?? '';
  const idsIn = (pattern: RegExp): string[] =>
    unique([...opening.matchAll(pattern)].map(([, name = '']) => idOfPackage(name.toLowerCase().replace(prefix, ''))));
  const listed = idsIn(CANDIDATE);
  const unlisted = listed.length > 0 ? idsIn(WITHHELD).filter((id) => !listed.includes(id)) : [];

  const tags = project && date !== undefined ? await Tags.read(project) : undefined;
  const wave = project && tags && (await findWave(project, date, tags));
  const members =
    wave?.candidates.map(({ pkg }) => pkg.id) ?? (listed.length > 0 ? [...listed, ...unlisted] : undefined);
  const names = new ProviderNames(members ?? (project ? await idsOf(project) : []), prefix);
  const withheld = unlisted.flatMap((name) => names.find(name) ?? []);
  const isCancelled = tags !== undefined && cancellationOf(tags, date ?? '') !== undefined;
  const numbers = [...`${subject} ${opening}`.matchAll(/(?<![a-z])rc[ -]?(\d+)/gi)].map(([, number]) => Number(number));
  const candidate = numbers.length > 0 ? numbers.reduce((a, b) => Math.max(a, b)) : undefined;
  return { date, names, members, candidate, withheld, dropped: wave ? withdrawalsOf(wave) : [], isCancelled };
}

/** What is left out whatever the votes say, with the reasons. */
export function chosenExclusions({ names, withheld, dropped }: Slate, given: readonly string[]): Map<string, string> {
  const ids = mapInputs(splitList(given), (name) => {
    const id = names.find(name);
    if (id !== undefined) return id;
    const guess = closest(name, names.ids);
    const fix = guess ? `did you mean ${guess}?` : 'check the name';
    throw new InputError('unknown-provider', `--exclude ${name} is not in this vote; ${fix}`);
  });
  return new Map([
    ...withheld.map((id) => [id, 'it was not part of the vote'] as const),
    ...ids.map((id) => [id, 'the release manager withdrew it'] as const),
    ...dropped,
  ]);
}

function dateIn(subject: string): string | undefined {
  const written = (WAVE_DATE.exec(subject) ?? LONG_DATE.exec(subject))?.[0];
  try {
    return written && parseWaveDate(written);
  } catch {
    return undefined;
  }
}

/** The count does not depend on the repository around it, which may have no providers at all. */
async function idsOf(project: Project): Promise<string[]> {
  try {
    return (await loadPackages(project)).map(({ id }) => id);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

import { compareVersions, isVersion } from '../../python/versions.js';
import { pinsIn } from '../../python/uv.js';
import { fileError } from '../../support/errors.js';
import { listEntries } from '../../support/list-file.js';
import { compareText } from '../../support/words.js';

type Pins = ReadonlyMap<string, string>;

/** How a set differs from an earlier one. */
export interface Drift {
  added: { name: string; version: string }[];
  removed: { name: string; version: string }[];
  raised: { name: string; from: string; to: string }[];
  lowered: { name: string; from: string; to: string }[];
}

/** The pins of a file. A line that is none would otherwise show as a package that was added. */
export function readPins(text: string, file: string): Map<string, string> {
  const pins = new Map<string, string>();
  for (const { text: written, line } of listEntries(text)) {
    const [name, version] = [...pinsIn(written)][0] ?? [];
    if (name === undefined || version === undefined || !isVersion(version) || pins.has(name)) {
      const cause = name !== undefined && pins.has(name) ? `pins ${name} again` : 'is no pin such as name==1.2';
      throw fileError('bad-constraints', file, line, `"${written}" ${cause}; correct the line, or remove the file`);
    }
    pins.set(name, version);
  }
  return pins;
}

export function driftOf(before: Pins, after: Pins): Drift {
  const drift: Drift = { added: [], removed: [], raised: [], lowered: [] };
  for (const [name, version] of [...new Map([...before, ...after])].sort(([a], [b]) => compareText(a, b))) {
    const from = before.get(name);
    if (from === undefined) drift.added.push({ name, version });
    else if (!after.has(name)) drift.removed.push({ name, version });
    else if (compareVersions(from, version) < 0) drift.raised.push({ name, from, to: version });
    else if (compareVersions(from, version) > 0) drift.lowered.push({ name, from, to: version });
  }
  return drift;
}

/** One line for each pin, with those that went down first. */
export function driftLines({ added, removed, raised, lowered }: Drift): string[] {
  return [
    ...lowered.map(({ name, from, to }) => `lowered  ${name} ${from} -> ${to}`),
    ...removed.map(({ name, version }) => `removed  ${name} ${version}`),
    ...added.map(({ name, version }) => `added    ${name} ${version}`),
    ...raised.map(({ name, from, to }) => `raised   ${name} ${from} -> ${to}`),
  ];
}

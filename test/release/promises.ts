// What every history must keep, whichever way it is played. It knows none of wavecut's code.
import { expect } from 'vitest';
import { hashOf } from '../../src/support/files.js';

export function dice(seed) {
  let rolls = 0;
  const below = (limit) => parseInt(hashOf(`${seed} ${rolls++}`).slice(0, 8), 16) % limit;
  return { below, pick: (items) => items[below(items.length)] };
}

export function seedsOf(range) {
  const [first, last = first] = range.split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
}

export const numbersOf = (version) => version.split('.').map(Number);
export const seriesOf = (version) => numbersOf(version).slice(0, 2).join('.');
export const order = (a, b) => a.localeCompare(b, 'en', { numeric: true });

/**
 * `release` has its version and branch, the version before it in its history, the subjects of the commits since, those
 * that its entry lists, and those for which a person chose the version. `earlier` are all versions that were out.
 */
export function expectPromisesKept({ version, branch, previous, subjects, listed, chosen }, earlier) {
  const higher = earlier.filter((one) => seriesOf(one) === seriesOf(version) && order(one, version) >= 0);
  expect(higher, `${version} goes forward in its series`).toEqual([]);
  expect(order(version, previous), `${version} follows ${previous}`).toBe(1);
  expect(branch, 'only main and a maintenance branch release').toMatch(/^(main|\d+\.\d+\.x)$/);
  if (branch !== 'main') expect(`${seriesOf(version)}.x`, 'a branch keeps to its series').toBe(branch);
  expect(
    subjects.filter((subject) => !listed.includes(subject)),
    `the entry of ${version} is complete`,
  ).toEqual([]);
  const breaks = subjects.filter((subject) => subject.startsWith('feat!') && !chosen.includes(subject));
  if (numbersOf(version)[0] === numbersOf(previous)[0]) expect(breaks, `${version} breaks nothing unasked`).toEqual([]);
}

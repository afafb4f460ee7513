import type { InspectCheck } from '../config/sections/inspect.js';
import { InputError } from '../support/errors.js';
import { listOf, splitList } from '../support/words.js';

export const USUAL_CHECKS = [
  'files',
  'checksum',
  'signature',
  'archive',
  'licence',
  'reproducible',
  'index',
  'inspect',
] as const;
export const CHECK_NAMES = [...USUAL_CHECKS, 'rat', 'install'] as const;
export type CheckName = (typeof CHECK_NAMES)[number];

/** The checks of `wavecut inspect` that verify's inspect and install checks stand for. */
export const READING_CHECKS: InspectCheck[] = ['contents', 'install', 'api', 'dependants'];
export const RUNNING_CHECKS: InspectCheck[] = ['install', 'sdist', 'bounds'];

/** Reads the values of a flag such as --skip, which may be repeated or hold commas. */
export function parseCheckNames(
  values: readonly string[] | undefined,
  flag: string,
  allowed: readonly CheckName[] = CHECK_NAMES,
): CheckName[] {
  return splitList(values).map((value) => {
    const name = allowed.find((known) => known === value.toLowerCase().replace('license', 'licence'));
    if (name) return name;
    throw new InputError('usage', `${flag} is ${JSON.stringify(value)}; expected ${listOf(allowed, 'or')}`);
  });
}

import { CHANGE_TYPES } from '../config/sections/prepare.js';

export type ChangeType = (typeof CHANGE_TYPES)[number];

/** Where a change stands in a changelog entry. */
export type Section = Exclude<ChangeType, 'min-airflow'>;

export const SECTIONS = CHANGE_TYPES.filter((type) => type !== 'min-airflow');

export function sectionOf(type: ChangeType): Section {
  return type === 'min-airflow' ? 'misc' : type;
}

export function strongest(types: readonly ChangeType[]): ChangeType {
  return CHANGE_TYPES.find((type) => types.includes(type)) ?? 'skip';
}

export function needsRelease(type: ChangeType): boolean {
  return type !== 'doc' && type !== 'skip';
}

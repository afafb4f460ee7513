import { mostCommon } from '../support/collections.js';
import { SECTIONS, type Section } from './change-types.js';

// Other tools know the comment by these first words.
export const EXCLUDED = 'Below changes are excluded from the changelog.';

const TITLES: Record<Exclude<Section, 'skip'>, [title: string, spellings: RegExp]> = {
  breaking: ['Breaking changes', /^breaking\b/i],
  feature: ['Features', /^(new )?features?\b|^added\b|^feat\W*$/i],
  bugfix: ['Bug Fixes', /^bug[ -]?fix(es)?\b|^fix(es|ed)\b|^fix\W*$/i],
  misc: ['Misc', /^misc(ellaneous)?\b|^changed\b|^(others?( changes)?|chores?|under the hood|refactor)\W*$/i],
  doc: ['Doc-only', /^doc(s|umentation|[ -]only)\b/i],
};
const KEEP_A_CHANGELOG: Partial<Record<Section, string>> = { feature: 'Added', bugfix: 'Fixed', misc: 'Changed' };

export function sectionTitled(title: string): Section | undefined {
  const words = title.replace(/^(?::\w+:|\P{L})+/u, '');
  return SECTIONS.find((section) => section !== 'skip' && TITLES[section][1].test(words));
}

export function titleOf(section: Section): string {
  return section === 'skip' ? 'the excluded changes' : TITLES[section][0];
}

/** The title that a file has for a section, or else one that suits its others. */
export function titleAmong(titles: readonly string[], section: Section): string | undefined {
  // A longer title is about one change, such as "Added support for keys".
  const own = titles.filter(
    (title) => sectionTitled(title) === section && (title.match(/\p{L}{2,}/gu)?.length ?? 0) <= 3,
  );
  const isKept = Object.values(KEEP_A_CHANGELOG).some((title) => titles.includes(title));
  return mostCommon(own) ?? (isKept ? KEEP_A_CHANGELOG[section] : undefined);
}

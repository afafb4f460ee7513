import type { ChangeType } from '../../changelog/change-types.js';
import type { Facts } from './facts.js';
import { conventionalPrefix, WORDS } from './subjects.js';

/** A type that was inferred is sure where the subject and the files say the same, and nothing says otherwise. */
export function isBorneOut(type: ChangeType, facts: Facts): boolean {
  // That may break users, whatever the subject says.
  if (facts.dropsName) return false;
  const { subject, roles, changesCode, changesDocs, isMostlyElsewhere, requirements, metadata, wiring } = facts;
  const says = (...patterns: RegExp[]): boolean => patterns.some((pattern) => pattern.test(subject));
  const isPrefixed = conventionalPrefix(subject)?.type === type;
  const isUpkeep = says(WORDS.typing, WORDS.tooling, WORDS.upkeep, WORDS.aside, WORDS.testing, WORDS.wording);
  const soundsLikeFix = says(WORDS.fix, WORDS.fixVerb, WORDS.symptom, WORDS.revert);
  const isOwnCode = changesCode && !isMostlyElsewhere;
  switch (type) {
    case 'skip':
      if (changesCode || changesDocs || roles.has('code')) return false;
      return says(WORDS.release) || (roles.has('test') && (!isMostlyElsewhere || says(WORDS.testing, WORDS.tooling)));
    case 'feature': {
      const isShown = facts.addsName && roles.has('test') && !isUpkeep && !soundsLikeFix;
      return isOwnCode && (isPrefixed || (says(WORDS.featureVerb) && isShown));
    }
    case 'bugfix':
      return isOwnCode && (isPrefixed ? !says(WORDS.typing, WORDS.tooling) : says(WORDS.fixFirst) && !isUpkeep);
    case 'misc':
      if (changesCode) return !isMostlyElsewhere && !soundsLikeFix && (isPrefixed || says(WORDS.migration));
      if (roles.has('code') && says(WORDS.typing)) return true;
      return requirements.length + metadata.length > 0 && wiring.length === 0 && !soundsLikeFix;
    default:
      return false;
  }
}

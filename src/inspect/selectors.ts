import { CHECK_SELECTOR, INSPECT_CHECKS, type InspectCheck } from '../config/sections/inspect.js';
import { normalizeName } from '../python/requirements.js';
import { isSameVersion } from '../python/versions.js';
import { InputError } from '../support/errors.js';
import { listOf, splitList } from '../support/words.js';

/** Whether one of the selectors, each `CHECK[:PACKAGE[==VERSION]]`, covers a check of a release. */
export function isSelected(
  selectors: readonly string[],
  check: InspectCheck,
  release: { id: string; name: string; version: string },
): boolean {
  return selectors.some((selector) => {
    const [, selected, name, version] = CHECK_SELECTOR.exec(selector) ?? [];
    const isPackage = name === undefined || name === release.id || normalizeName(name) === release.name;
    return selected === check && isPackage && (version === undefined || isSameVersion(version, release.version));
  });
}

/** Reads the values of --accept. */
export function parseSelectors(values: readonly string[] | undefined): string[] {
  return splitList(values).map((value) => {
    if (CHECK_SELECTOR.test(value)) return value;
    const expected = `CHECK[:PACKAGE], where CHECK is ${listOf(INSPECT_CHECKS, 'or')}`;
    throw new InputError('usage', `--accept is ${JSON.stringify(value)}; expected ${expected}`);
  });
}

/** Reads the values of --only or --skip. */
export function parseChecks(values: readonly string[] | undefined, flag: string): InspectCheck[] {
  return splitList(values).map((value) => {
    const check = INSPECT_CHECKS.find((known) => known === value.toLowerCase().replace('dependents', 'dependants'));
    if (check) return check;
    throw new InputError('usage', `${flag} is ${JSON.stringify(value)}; expected ${listOf(INSPECT_CHECKS, 'or')}`);
  });
}

import { InputError } from '../support/errors.js';

/** Breeze reads these for each of its commands that has the flag. */
export const SHARED_VARIABLES: Readonly<Record<string, string>> = {
  verbose: 'VERBOSE',
  'github-repository': 'GITHUB_REPOSITORY',
  'github-token': 'GITHUB_TOKEN',
  'include-not-ready-providers': 'INCLUDE_NOT_READY_PROVIDERS',
  'include-removed-providers': 'INCLUDE_REMOVED_PROVIDERS',
  'use-local-hatch': 'USE_LOCAL_HATCH',
  'clean-tags': 'CLEAN_TAGS',
};

/** A switch as Breeze reads it. oclif takes "on", "t" and any slip for no, and so DRY_RUN=on for a real run. */
export function switchIn(variable: string): boolean | undefined {
  const value = process.env[variable]?.trim();
  if (!value) return undefined;
  if (/^(1|t|true|y|yes|on)$/i.test(value)) return true;
  if (/^(0|f|false|n|no|off)$/i.test(value)) return false;
  throw new InputError('usage', `${variable} is ${JSON.stringify(value)}; set it to true or false`);
}

import { Flags, type Interfaces } from '@oclif/core';
import type { Options } from '../release/stages/run.js';
import { parseCheckNames } from '../verify/check-names.js';
import {
  fromFlag,
  jobsFlag,
  keysFlag,
  remoteFlag,
  selectionFlags,
  selectionOf,
  signingFlags,
  skipFlag,
} from './flags.js';
import { acceptFlag, branchFlag } from './plan-flags.js';

const SKIPPABLE = ['licence'] as const;

/** `doctor` is the preflight of `cut`, and takes the same flags. */
export const cutFlags = {
  ref: Flags.string({ helpValue: 'REF', summary: 'The commit to release. Default: HEAD.' }),
  ...branchFlag,
  ...acceptFlag,
  install: Flags.boolean({ summary: 'Also run the checks of inspect that install and import the packages.' }),
  ...fromFlag,
  ...signingFlags,
  ...keysFlag,
  ...remoteFlag,
  ...skipFlag(SKIPPABLE),
  ...jobsFlag,
  ...selectionFlags,
};

export function cutRequestOf(
  args: { providers?: string[] },
  flags: Omit<Interfaces.InferredFlags<typeof cutFlags>, 'json'>,
): Options {
  const skip = parseCheckNames(flags.skip, '--skip', SKIPPABLE);
  return { ...flags, skip, keyFile: flags['key-file'], selection: selectionOf(args, flags) };
}

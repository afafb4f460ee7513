import { Flags, type Interfaces } from '@oclif/core';
import type { ProjectOptions } from '../packages/project.js';
import type { Options } from '../release/stages/run.js';
import type { WaveChoice } from '../release/state/open-at-wave.js';
import { splitList } from '../support/words.js';
import { parseCheckNames } from '../verify/check-names.js';
import { dateFlag, dryRunFlag, jobsFlag, keysFlag, remoteFlag, skipFlag, yesFlag } from './flags.js';
import { acceptFlag } from './plan-flags.js';

const SKIPPABLE = ['licence', 'reproducible', 'index'] as const;

/** `promote` is the first step of `release`, and takes the same flags. */
export const releaseFlags = {
  date: dateFlag({ required: true }),
  exclude: Flags.string({
    multiple: true,
    helpValue: 'ID',
    summary: 'Providers that failed the vote, and stay behind.',
  }),
  include: Flags.string({
    multiple: true,
    helpValue: 'ID',
    summary: 'Providers that an earlier run left out, and that go out after all.',
  }),
  ...acceptFlag,
  ...keysFlag,
  ...remoteFlag,
  ...skipFlag(SKIPPABLE),
  ...jobsFlag,
  ...dryRunFlag,
  ...yesFlag,
};

export function releaseRequestOf(
  flags: Omit<Interfaces.InferredFlags<typeof releaseFlags>, 'json'>,
  place: ProjectOptions,
): Options & WaveChoice {
  const { exclude, include, skip } = flags;
  return {
    ...flags,
    ...place,
    dryRun: flags['dry-run'],
    exclude: splitList(exclude),
    include: splitList(include),
    skip: parseCheckNames(skip, '--skip', SKIPPABLE),
  };
}

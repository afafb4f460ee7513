import { Args, Flags, type Interfaces } from '@oclif/core';
import type { Selection } from '../packages/load.js';
import type { State } from '../packages/package.js';
import { parseWaveDate } from '../support/dates.js';
import { listOf, splitList } from '../support/words.js';

export const dryRunFlag = { 'dry-run': Flags.boolean({ summary: 'Show what would change, and change nothing.' }) };

export const yesFlag = { yes: Flags.boolean({ char: 'y', summary: 'Go ahead without asking.' }) };

export const dateFlag = Flags.custom({
  summary: "The wave's date, as YYYY-MM-DD.",
  helpValue: 'DATE',
  env: 'RELEASE_DATE',
  parse: (text) => Promise.resolve(parseWaveDate(text)),
});

export const providersArg = {
  providers: Args.string({
    multiple: true,
    ignoreStdin: true,
    description: 'Providers, by id, package name or folder.',
  }),
};

const helpGroup = 'SELECTION';

export const selectionFlags = {
  'package-list': Flags.string({
    helpGroup,
    helpValue: 'IDS',
    env: 'PACKAGE_LIST',
    summary: 'Providers, separated by commas or spaces.',
  }),
  'distributions-list': Flags.string({
    helpGroup,
    helpValue: 'IDS',
    env: 'DISTRIBUTIONS_LIST',
    summary: 'The same as --package-list.',
  }),
  'include-not-ready-providers': Flags.boolean({ helpGroup, summary: 'Also take providers that are not ready.' }),
  'include-suspended-providers': Flags.boolean({ helpGroup, summary: 'Also take suspended providers.' }),
  'include-removed-providers': Flags.boolean({ helpGroup, summary: 'Also take removed providers.' }),
};

export interface SelectionFlags {
  'package-list'?: string;
  'distributions-list'?: string;
  'include-not-ready-providers'?: boolean;
  'include-suspended-providers'?: boolean;
  'include-removed-providers'?: boolean;
}

/** Names on the command line win over the lists, which may come from the environment. */
export function selectionOf(args: { providers?: string[] }, flags: SelectionFlags): Selection {
  const named = splitList(args.providers);
  const listed = splitList([flags['package-list'] ?? '', flags['distributions-list'] ?? '']);
  const included = (['not-ready', 'suspended', 'removed'] as const).filter(
    (state) => flags[`include-${state}-providers`],
  );
  const states: State[] = ['ready', ...included];
  return { names: named.length > 0 ? named : listed, states };
}

export const fromFlag = {
  from: Flags.string({ helpValue: 'DIR', summary: 'Holds the files of build.attachments that were made elsewhere.' }),
};

export const jobsFlag = {
  jobs: Flags.integer({
    char: 'j',
    min: 1,
    helpValue: 'N',
    summary: 'How many builds run at once. Default: one per core.',
  }),
};

export const waitFlag = {
  wait: Flags.integer({
    min: 0,
    helpValue: 'SECONDS',
    summary: 'How long the index may take to list an upload. Default: 900.',
  }),
};

export const signingFlags = {
  key: Flags.string({ helpValue: 'ID', env: 'SIGN_WITH', summary: 'The gpg key that signs. Default: your only one.' }),
  'key-file': Flags.string({ helpValue: 'FILE', summary: 'Sign with this exported secret key, without gpg.' }),
};

export const keysFlag = {
  keys: Flags.string({ helpValue: 'KEYS', summary: 'The published KEYS, as a path or URL. Default: dist.keys.' }),
};

export const remoteFlag = {
  remote: Flags.string({ helpValue: 'NAME', summary: 'The git remote for tags. Default: git.remote, or origin.' }),
};

export const folderArg = {
  folder: Args.string({
    ignoreStdin: true,
    description: "The folder with the files. Default: the repository's dist/.",
  }),
};

/** For a flag that may be repeated, and whose values may hold commas. */
export const repeatable = { multiple: true, multipleNonGreedy: true } as const;

export const acceptFlag = {
  accept: Flags.string({
    ...repeatable,
    helpValue: 'CHECK[:PACKAGE]',
    summary: 'Turn the errors of an inspect check into warnings.',
  }),
};

export function skipFlag(checks: readonly string[]): { skip: Interfaces.OptionFlag<string[] | undefined> } {
  return {
    skip: Flags.string({ ...repeatable, helpValue: 'CHECK', summary: `Leave out a check: ${listOf(checks, 'or')}.` }),
  };
}

import { Flags } from '@oclif/core';
import { RULES } from '../release/rules/index.js';
import { unique } from '../support/collections.js';
import { InputError } from '../support/errors.js';
import { listOf } from '../support/words.js';
import { repeatable } from './flags.js';

export const acceptFlag = {
  accept: Flags.string({
    ...repeatable,
    helpValue: 'RULE[:SUBJECT]',
    summary: 'Overrule a finding that is a matter of judgement. The finding says what to pass.',
    parse: (text) => {
      const [rule = ''] = text.split(':');
      if (RULES.some(({ check }) => check === rule)) return Promise.resolve(text);
      const known = unique(RULES.filter(({ isJudgement }) => isJudgement).map(({ check }) => check));
      throw new InputError('usage', `--accept ${text} names no rule that can be overruled; use ${listOf(known, 'or')}`);
    },
  }),
};

export const branchFlag = {
  branch: Flags.string({ helpValue: 'NAME', summary: "The remote's branch to release from, if not its main one." }),
};

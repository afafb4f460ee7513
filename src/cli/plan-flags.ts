import { Flags } from '@oclif/core';
import { INSPECT_CHECKS } from '../config/sections/inspect.js';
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
      if ([...RULES.map(({ check }) => check), ...INSPECT_CHECKS].includes(rule)) return Promise.resolve(text);
      const known = unique([
        ...RULES.flatMap(({ check, isJudgement }) => (isJudgement ? check : [])),
        ...INSPECT_CHECKS,
      ]);
      throw new InputError('usage', `--accept ${text} names no rule that can be overruled; use ${listOf(known, 'or')}`);
    },
  }),
};

export const branchFlag = {
  branch: Flags.string({ helpValue: 'NAME', summary: "The remote's branch to release from, if not its main one." }),
};

import * as z from 'zod';
import { text } from '../values.js';

/** Strongest first. */
export const CHANGE_TYPES = ['breaking', 'feature', 'min-airflow', 'bugfix', 'misc', 'doc', 'skip'] as const;

function isRegExp(source: string): boolean {
  try {
    return Boolean(new RegExp(source, 'i'));
  } catch {
    return false;
  }
}

const rule = z.strictObject({
  subject: z
    .string()
    .refine(isRegExp, 'expected a regular expression')
    .describe('A regular expression that is searched for in the subject, in any letter case.'),
  type: z.enum(CHANGE_TYPES).describe('The type to suggest.'),
});

export const prepareSection = z.strictObject({
  changelogs: z
    .enum(['all', 'existing', 'none'])
    .default('all')
    .describe('Which packages get a changelog entry: all, those that have such a file, or none.'),
  commitsBesideFragments: z
    .boolean()
    .default(false)
    .describe('Whether commits that no fragment mentions join an entry that is made from fragments.'),
  handWritten: z
    .boolean()
    .default(false)
    .describe('Whether an open entry stays as people wrote it. Commits that it does not mention are only shown.'),
  byHand: z
    .array(text)
    .default([])
    .describe('Files that a release must change, and wavecut cannot. Each is named until a hook changes it.'),
  boundSiblings: z
    .boolean()
    .default(false)
    .describe("Whether a requirement on a sibling that has no version gets that sibling's as its lower bound."),
  markers: z.boolean().default(true).describe('Whether a file in its docs notes that a package needs no release yet.'),
  rules: z.array(rule).default([]).describe('Your own rules for suggesting types. The first that fits wins.'),
});

import * as z from 'zod';
import { text } from '../values.js';

const STAGES = ['stage', 'promote', 'upload', 'tag'] as const;

export type HookPoint = 'prepare' | 'build' | (typeof STAGES)[number];

const hook = z
  .strictObject({
    before: z.enum(STAGES).optional().describe('The stage that it runs before. For a build, see build.before.'),
    after: z
      .enum(['prepare', 'build', ...STAGES])
      .optional()
      .describe('The stage that it runs after.'),
    run: z
      .array(z.string())
      .min(1, 'expected a command as a list of words, such as [uv, lock]')
      .describe("The command, as a list of words. It runs in the repository's root, and reads JSON on stdin."),
    credentials: z.array(text).default([]).describe('The secret variables that it may see, by name. Default: none.'),
  })
  .refine(({ before, after }) => (before === undefined) !== (after === undefined), 'expected either before or after');

export const hooksSection = z
  .array(hook)
  .default([])
  .describe('Commands of your own that run with a release, in order.');

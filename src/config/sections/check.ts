import * as z from 'zod';
import { text } from '../values.js';

const RULES = [
  'manifest',
  'syntax',
  'listed-code',
  'unlisted-code',
  'versions',
  'min-airflow',
  'lower-bounds',
  'upper-bounds',
  'sibling-bounds',
  'chicken-egg',
  'imports',
  'version-compat',
  'core-imports',
  'names',
  'docs',
  'generated',
  'version-change',
  'bound-change',
] as const;
export type RuleName = (typeof RULES)[number];

export const checkSection = z.strictObject({
  off: z
    .record(z.string(), z.array(z.enum(RULES)))
    .default({})
    .describe('Rules to switch off, by package id; "*" stands for the whole repository.'),
  tolerated: z
    .partialRecord(z.enum(RULES), z.array(text))
    .default({})
    .describe('By rule, the subjects of findings that are known and are only warnings.'),
  schemas: z
    .array(text)
    .default([])
    .describe('Where the JSON Schema of a manifest may be. The first that exists is used.'),
  docsPages: z
    .array(text)
    .default(['index.rst'])
    .describe('The files that every package has in its docs folder, besides its changelog.'),
  coreSources: z.array(text).default([]).describe("Folders with the core's code, which may not import providers."),
  releaseManagers: z
    .array(text)
    .default([])
    .describe('The names or e-mail addresses of those who may change versions.'),
});

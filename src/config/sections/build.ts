import * as z from 'zod';
import { patternWith, text } from '../values.js';

const words = 'expected a command as a list of words, such as [npm, run, build]';
const commands = z.array(z.array(z.string()).min(1, words));

export const buildSection = z.strictObject({
  sourceTarball: z
    .union([patternWith(/^[^/]*\{date\}[^/]*\.tar\.gz$/, '{date} that ends in .tar.gz'), z.literal(false)])
    .default(false)
    .describe("The name of the wave's source tarball, or false for none."),
  candidateLinks: z
    .record(z.string(), text)
    .default({})
    .describe('Addresses to replace in the pyproject.toml of a candidate.'),
  candidateBounds: z
    .enum(['any', 'last'])
    .default('any')
    .describe("Which clause of a bound on a sibling's coming version lets its candidate in: any, or only a last one."),
  before: z
    .union([commands, z.record(z.string(), commands)])
    .default([])
    .describe("Commands that run in the package's folder of a checkout before its build: for all, or by id and `*`."),
  generatedAssets: z
    .record(z.string(), z.array(text))
    .default({})
    .describe('Folders, by id, that must hold files before that package is built.'),
});

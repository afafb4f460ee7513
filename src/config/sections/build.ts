import * as z from 'zod';
import { patternWith, text } from '../values.js';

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
  generatedAssets: z
    .record(z.string(), z.array(text))
    .default({})
    .describe('Folders, by id, that must hold files before that provider is built.'),
});

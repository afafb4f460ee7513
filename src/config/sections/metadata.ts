import * as z from 'zod';

const versionPattern = z.string().regex(/\{version\}/, 'expected a pattern with {version}');

export const metadataSection = z.strictObject({
  file: z
    .string()
    .min(1, 'expected a path')
    .default('generated/provider_metadata.json')
    .describe('What providers metadata writes.'),
  coreTag: versionPattern.default('{version}').describe('The tag of a release of the core package.'),
  constraintsRef: versionPattern
    .default('constraints-{version}')
    .describe('The tag or branch that holds the constraints of a core release.'),
  firstCoreMajor: z.int().min(0).default(0).describe('Core releases before this major had no providers.'),
  retiredCoreMajors: z
    .array(z.strictObject({ major: z.int().min(0), since: z.iso.date('expected a date as YYYY-MM-DD') }))
    .default([])
    .describe('Core majors that provider releases from a date on are not associated with, save maintained majors.'),
});

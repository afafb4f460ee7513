import * as z from 'zod';
import { text } from '../values.js';

export const CALENDAR_FORMATS = ['YYYY.M.D', 'YYYY.M.N', 'YYYY.N', 'YY.M.N', 'YY.N'] as const;

const versionLine = z.strictObject({
  file: text.describe('The file, from the root of the repository.'),
  line: text
    .refine((line) => line.includes('{version}'), 'expected {version} in it')
    .describe('A whole line, less its indentation, with {version} in the place of the version.'),
  package: text.describe('The id of the package whose version it is.'),
});

export const versionsSection = z.strictObject({
  scheme: z
    .enum(['semver', ...CALENDAR_FORMATS])
    .default('semver')
    .describe('semver, or a calendar format in which N counts the releases of that month or year.'),
  breaking: z
    .enum(['major', 'minor', 'minor-below-one'])
    .default('major')
    .describe('Which number a breaking change raises.'),
  behindTags: z
    .boolean()
    .default(false)
    .describe('The files may state an older version than the newest tag, since only tagged commits got the bump.'),
  files: z
    .array(text)
    .default([])
    .describe("Files outside the packages that repeat their versions, such as a tool's settings."),
  lines: z.array(versionLine).default([]).describe('Other lines that carry a version, in any file.'),
});

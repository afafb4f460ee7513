import * as z from 'zod';
import { patternWith, text } from '../values.js';

const words = 'expected a command as a list of words, such as [npm, run, build]';
const commands = z.array(z.array(z.string()).min(1, words));

const attachment = z
  .strictObject({
    name: patternWith(/^[^/*][^/]*\{version\}[^/]*$/, '{version} that has no / and does not start with *').describe(
      "The file's name, with {version}, and * for anything.",
    ),
    command: z
      .array(z.string())
      .min(1, words)
      .optional()
      .describe("Makes it in the package's folder of a checkout; with {version} and {out}. Default: --from gives it."),
    source: z.boolean().default(false).describe("It is the commit's source tarball, which wavecut makes."),
  })
  .refine(
    ({ name, command, source }) => !source || (command === undefined && /^[^*]*\.tar\.gz$/.test(name)),
    'a source tarball has a name that ends in .tar.gz, with no *, and no command',
  );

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
  attachments: z
    .record(z.string(), z.array(attachment))
    .default({})
    .describe('Files, by distribution name, that go out with that package and that its backend does not build here.'),
  generatedAssets: z
    .record(z.string(), z.array(text))
    .default({})
    .describe('Folders, by id, that must hold files before that package is built.'),
});

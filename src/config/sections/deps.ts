import * as z from 'zod';
import { text } from '../values.js';

const ignoredImport = z.strictObject({
  provider: text.describe('The id of the provider that has the import.'),
  imports: text.describe('The id of the provider that it imports.'),
  file: text.optional().describe('The end of the path of the one file that is meant.'),
});

export const depsSection = z.strictObject({
  file: text.default('generated/provider_dependencies.json').describe('What providers deps --write writes.'),
  ignore: z.array(ignoredImport).default([]).describe('Imports that make no dependency.'),
});

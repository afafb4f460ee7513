import * as z from 'zod';
import { text } from '../values.js';

const ignoredImport = z.strictObject({
  provider: text.describe('The id of the package that has the import.'),
  imports: text.describe('The id of the package that it imports.'),
  file: text.optional().describe('The end of the path of the one file that is meant.'),
});

export const depsSection = z.strictObject({
  file: text.default('generated/provider_dependencies.json').describe('What packages deps --write writes.'),
  ignore: z.array(ignoredImport).default([]).describe('Imports that make no dependency.'),
});

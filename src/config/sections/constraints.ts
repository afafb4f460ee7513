import * as z from 'zod';
import { text } from '../values.js';

export const PYTHON_VERSION = /^3\.\d{1,2}$/;

export const constraintsSection = z.strictObject({
  python: z
    .array(z.string().regex(PYTHON_VERSION, 'expected a version such as 3.12'))
    .default([])
    .describe('The Python versions to write constraints for. By default that of python3.'),
  coreFolders: z
    .array(text)
    .default([])
    .describe('Folders with the sources of the core and its parts. With none, the core comes from the index.'),
  coreExtras: z.array(text).default([]).describe('Extras of the core to resolve along with all the packages.'),
  limits: z.array(text).default([]).describe('Bounds that every set keeps to, such as "broken-package!=1.2".'),
});

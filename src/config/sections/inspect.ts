import * as z from 'zod';

export const INSPECT_CHECKS = ['contents', 'install', 'sdist', 'bounds', 'api', 'dependants'] as const;
export type InspectCheck = (typeof INSPECT_CHECKS)[number];

/** `CHECK`, `CHECK:PACKAGE` or `CHECK:PACKAGE==VERSION`. */
export const CHECK_SELECTOR = new RegExp(`^(${INSPECT_CHECKS.join('|')})(?::([^\\s=]+)(?:==(\\S+))?)?$`);

const selectors = z
  .array(
    z.string().regex(CHECK_SELECTOR, `expected CHECK[:PACKAGE[==VERSION]], with one of ${INSPECT_CHECKS.join(', ')}`),
  )
  .default([]);

export const inspectSection = z.strictObject({
  accept: selectors.describe('Errors that are intended and become warnings, as CHECK[:PACKAGE[==VERSION]].'),
  skip: selectors.describe('Checks that are not run, as CHECK[:PACKAGE[==VERSION]].'),
  importSeconds: z.int().min(1).default(120).describe('How long one module may take to import.'),
});

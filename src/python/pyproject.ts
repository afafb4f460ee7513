import * as z from 'zod';
import { parseToml, tomlLine } from '../support/toml.js';
import { validate } from '../support/validate.js';
import { lowerBound, normalizeName, parseRequirement, type Requirement } from './requirements.js';
import { isVersion } from './versions.js';

export const requirementSchema = z.string().transform((text, context) => {
  const requirement = parseRequirement(text);
  if (!requirement) context.addIssue({ code: 'custom', message: 'expected a requirement such as "name>=1.0"' });
  return requirement ?? z.NEVER;
});

export const versionSchema = z.coerce.string().trim().refine(isVersion, 'expected a version such as 1.2.0');

// It goes into file names, tags and commands.
export const packageNameSchema = z
  .string()
  .trim()
  .regex(/^[a-z0-9]([\w.-]*[a-z0-9])?$/i, 'expected a package name of letters, digits and dashes');

const schema = z.object({
  'build-system': z
    .object({
      requires: z.array(requirementSchema),
      'build-backend': z.string().default('setuptools.build_meta:__legacy__'),
      'backend-path': z.array(z.string()).default([]),
    })
    .optional(),
  project: z
    .object({
      name: packageNameSchema,
      version: versionSchema.optional(),
      description: z.string().default(''),
      classifiers: z.array(z.string()).default([]),
      dependencies: z.array(requirementSchema).default([]),
      'optional-dependencies': z.record(z.string(), z.array(requirementSchema)).default({}),
    })
    .optional(),
});

export interface BuildSystem {
  requires: string[];
  backend: string;
  backendPath: string[];
}

export interface Pyproject {
  data: Record<string, unknown>;
  project: z.output<typeof schema>['project'];
  buildSystem?: BuildSystem;
}

export function parsePyproject(text: string, file: string): Pyproject {
  const data = parseToml(text, file);
  const { project, 'build-system': system } = validate(schema, data, { file, lineOf: (keys) => tomlLine(text, keys) });
  const buildSystem = system && {
    requires: system.requires.map((requirement) => requirement.text),
    backend: system['build-backend'],
    backendPath: system['backend-path'],
  };
  return { data, project, buildSystem };
}

export function minimumOf(requirements: readonly Requirement[], packageName: string): string | undefined {
  const requirement = requirements.find(({ name }) => name === normalizeName(packageName));
  return requirement && lowerBound(requirement);
}

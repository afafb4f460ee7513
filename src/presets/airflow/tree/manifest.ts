import * as z from 'zod';
import { STATES } from '../../../packages/package.js';
import type { VersionSource } from '../../../packages/sources/version-source.js';
import { packageNameSchema, requirementSchema, versionSchema } from '../../../python/pyproject.js';
import { lazy } from '../../../support/collections.js';
import { fileError, InputError } from '../../../support/errors.js';
import { decodeText, lineAt, replaceRanges } from '../../../support/text.js';
import { oneOf, validate } from '../../../support/validate.js';
import { parseYaml, yamlLine, yamlSpans, type YamlSpan } from '../../../support/yaml.js';
import { parseManifestHead } from './head.js';

const schema = z.object({
  'package-name': packageNameSchema,
  name: z.string().optional(),
  description: z.string().nullish(),
  state: oneOf(STATES).optional(),
  lifecycle: z.string().optional(),
  'source-date-epoch': z.int().min(0).optional(),
  versions: z.array(versionSchema).min(1, 'expected at least one version'),
  // Only the older layouts have the rest.
  suspended: z.boolean().optional(),
  removed: z.boolean().optional(),
  dependencies: z.array(requirementSchema).nullish(),
  'additional-extras': z.array(z.object({ name: z.string(), dependencies: z.array(requirementSchema) })).catch([]),
});

export interface Manifest {
  head: z.output<typeof schema>;
  /** Parsed on first use, which is when an error in a long block shows. */
  whole: () => Record<string, unknown>;
}

/** The one place that parses a provider.yaml. */
export function parseManifest(text: string, file: string): Manifest {
  const whole = lazy(() => parseYaml(text, file) as Record<string, unknown>);
  const data = parseManifestHead(text, Object.keys(schema.shape)) ?? whole();
  const lineOf = (keys: readonly PropertyKey[]): number => {
    whole();
    return yamlLine(text, keys);
  };
  return { head: validate(schema, data, { file, lineOf }), whole };
}

/** Where each value is written. Only a file that is valid as a whole has places to edit. */
export function manifestSpans(text: string, file: string, key: string): YamlSpan[] {
  parseYaml(text, file);
  return yamlSpans(text).filter(({ keys, value }) => keys.includes(key) && value !== undefined);
}

export function manifestValue(text: string, file: string, key: string): YamlSpan | undefined {
  return manifestSpans(text, file, key).find(({ keys }) => keys.length === 1);
}

/** A damaged file gives no name here; it is reported when the provider is read. */
export function packageNameIn(bytes: Buffer, file: string): string | undefined {
  return /^["']?package-name["']?\s*:\s*["']?(\S+)/m.exec(decodeText(bytes, file, { lenient: true }))?.[1];
}

export function manifestVersions(file: string): VersionSource {
  return {
    file,
    label: 'the version',
    read: (text) => {
      try {
        return versionSpans(text, file).map(({ value = '', start }) => ({
          version: value.trim(),
          line: lineAt(text, start),
        }));
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    },
    write: (text, version, keepsNewest) => withManifestVersion(text, file, version, !keepsNewest),
  };
}

export function versionSpans(text: string, file: string): YamlSpan[] {
  return manifestSpans(text, file, 'versions').filter(({ keys }) => keys.length === 2 && keys[0] === 'versions');
}

/** Puts a version at the top of `versions`, above the newest or in its place. */
export function withManifestVersion(text: string, file: string, version: string, replace: boolean): string {
  const [newest, second] = versionSpans(text, file);
  if (newest?.keys[1] !== 0) {
    const line = yamlLine(text, ['versions']);
    throw fileError('invalid-value', file, line, 'versions cannot be edited; write it as a plain list');
  }
  const { start, end } = newest;
  // A version that is taken back gives way to the one below it.
  if (replace) {
    return replaceRanges(text, [{ start, end: second?.value === version ? second.end : end, text: version }]);
  }
  const quote = /["']/.exec(text[start - 1] ?? '')?.[0] ?? '';
  const at = start - quote.length;
  const lead = text.slice(text.lastIndexOf('\n', at - 1) + 1, at);
  const separator = /^\s*-\s+$/.test(lead) ? `\n${lead}` : ', ';
  return replaceRanges(text, [{ start: at, end: at, text: quote + version + quote + separator }]);
}

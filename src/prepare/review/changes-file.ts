import { existsSync, realpathSync } from 'node:fs';
import { dump } from 'js-yaml';
import * as z from 'zod';
import { CHANGE_TYPES } from '../../config/sections/prepare.js';
import { isVersion } from '../../python/versions.js';
import { valueAt } from '../../support/collections.js';
import { fileError, throwInputErrors, type InputError } from '../../support/errors.js';
import { displayPath, writeAtomically } from '../../support/files.js';
import { renderTemplate } from '../../support/templates.js';
import { readTextFile } from '../../support/text.js';
import { oneOf, validate } from '../../support/validate.js';
import { parseYaml, yamlLine } from '../../support/yaml.js';

// All values are read as text, so "nothing" has these spellings.
const NOTHING = ['', '~', 'null'];
const version = z
  .string()
  .trim()
  .transform((text) => (NOTHING.includes(text) ? null : text));
const listOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z.union([z.array(item), z.literal(NOTHING).transform(() => [])]);

const flag = oneOf(['true', 'false'])
  .transform((word) => word === 'true')
  .optional();

const change = z.strictObject({
  commit: z
    .string()
    .trim()
    .toLowerCase()
    .regex(/^[0-9a-f]{7,64}$/, "expected a commit's hash, or at least its first 7 characters"),
  subject: z.string().trim().default(''),
  type: oneOf(CHANGE_TYPES),
  suggested: oneOf(CHANGE_TYPES).optional(),
  reason: z.string().default(''),
  sure: flag,
  reviewed: flag,
  /** A person chose that the change goes out in this version, whatever its type calls for. */
  chosenVersion: z.string().trim().refine(isVersion, 'expected a version').optional(),
});

const provider = z.strictObject({
  id: z.string().trim(),
  released: version.optional(),
  next: version.optional(),
  api: listOf(z.string()).optional(),
  changes: listOf(change),
});

const schema = z.strictObject({
  format: z.literal('1').transform(() => 1 as const),
  providers: listOf(provider),
});

export type ChangesDocument = z.output<typeof schema>;
export type ProviderRecord = z.output<typeof provider>;
export type ChangeRecord = z.output<typeof change>;

export interface ChangesFile extends ChangesDocument {
  /** A problem at some keys of the file. */
  errorAt(keys: readonly PropertyKey[], message: string): InputError;
}

export function readChangesFile(file: string): ChangesFile {
  const shown = displayPath(file);
  const text = readTextFile(file, { shown });
  const data = parseYaml(text, shown, { allText: true });
  const lineOf = (keys: readonly PropertyKey[]): number => yamlLine(text, keys);
  const format = Number(valueAt(data, ['format']));
  if (format > 1) {
    throw fileError('newer-format', shown, lineOf(['format']), `format is ${format}; upgrade wavecut to read it`);
  }
  if (valueAt(data, ['providers']) === undefined) {
    throw fileError('invalid-value', shown, 1, 'is not a changes file, since it has no providers; name another file');
  }
  const document = validate(schema, data, { file: shown, lineOf });
  const errorAt: ChangesFile['errorAt'] = (keys, message) => fileError('invalid-value', shown, lineOf(keys), message);
  throwInputErrors(
    document.providers.flatMap(({ id, changes }, at) =>
      repeated(changes.map(({ commit }) => commit)).map(([commit, index]) =>
        errorAt(['providers', at, 'changes', index], `${id} has ${commit} twice; keep one`),
      ),
    ),
  );
  return { ...document, errorAt };
}

/** YAML, or JSON if the name says so. */
export function changesFileText(file: string, { format, providers }: ChangesDocument): string {
  const json = `${JSON.stringify({ format, providers }, undefined, 2)}\n`;
  return /\.json$/i.test(file)
    ? json
    : renderTemplate('prepare/changes-header', { types: CHANGE_TYPES }) + dump(JSON.parse(json), { lineWidth: -1 });
}

export function writeChangesFile(file: string, document: ChangesDocument): void {
  writeAtomically(existsSync(file) ? realpathSync(file) : file, changesFileText(file, document));
}

function repeated(values: readonly string[]): [string, number][] {
  const seen = new Set<string>();
  return values.flatMap((value, index): [string, number][] =>
    seen.size === seen.add(value).size ? [[value, index]] : [],
  );
}

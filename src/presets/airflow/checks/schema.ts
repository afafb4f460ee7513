import type { ErrorObject } from 'ajv';
import { parseJson } from '../../../lifecycle/json-file.js';
import type { Project } from '../../../packages/project.js';
import { isRecord, valueAt } from '../../../support/collections.js';
import { fileError, messageOf } from '../../../support/errors.js';
import { closest, listOf } from '../../../support/words.js';

export interface Violation {
  keys: (string | number)[];
  message: string;
}

export type SchemaCheck = (manifest: unknown) => Violation[];

/** The repository's own JSON Schema for provider.yaml, where it has one. */
export async function loadSchema({ config, workTree }: Project): Promise<SchemaCheck | undefined> {
  for (const file of config.check.schemas) {
    const text = await workTree.readText(file);
    if (text !== undefined) return compile(parseJson(text, file), file);
  }
  return undefined;
}

async function compile(data: unknown, file: string): Promise<SchemaCheck> {
  if (!isRecord(data)) throw fileError('bad-schema', file, 1, 'is not a JSON Schema; expected an object');
  const { $schema: draft, ...schema } = data;
  const Validator = /2020-12/.test(String(draft))
    ? (await import('ajv/dist/2020.js')).Ajv2020
    : /2019-09/.test(String(draft))
      ? (await import('ajv/dist/2019.js')).Ajv2019
      : (await import('ajv')).Ajv;
  // Like Python's jsonschema, which these schemas are written for, pass over unknown keywords and formats.
  const options = { strict: false, validateSchema: false, validateFormats: false, meta: false };
  try {
    const validate = new Validator({ ...options, allErrors: true, verbose: true, unicodeRegExp: false }).compile(
      schema,
    );
    return (manifest) => (validate(manifest) ? [] : (validate.errors ?? []).map((one) => explain(one, file)));
  } catch (error) {
    throw fileError('bad-schema', file, undefined, `is not a usable JSON Schema (${messageOf(error)}); correct it`);
  }
}

function explain({ instancePath, keyword, params, message, parentSchema, data }: ErrorObject, file: string): Violation {
  const keys = instancePath
    .split('/')
    .slice(1)
    .map((key) => (/^\d+$/.test(key) ? Number(key) : key.replaceAll('~1', '/').replaceAll('~0', '~')));
  if (keyword === 'additionalProperties') {
    const key = String(params.additionalProperty);
    const guess = closest(key, Object.keys(valueAt(parentSchema, ['properties']) ?? {}));
    const fix = guess ? `did you mean ${guess}?` : 'remove it';
    return { keys: [...keys, key], message: `${file} knows no key ${[...keys, key].join('.')}; ${fix}` };
  }
  const allowed = keyword === 'enum' && listOf((params.allowedValues as unknown[]).map(String), 'or');
  const demand = allowed ? `is ${JSON.stringify(data)}, but must be ${allowed}` : (message ?? 'is not valid');
  return { keys, message: `${keys.join('.') || 'it'} ${demand}, by ${file}` };
}

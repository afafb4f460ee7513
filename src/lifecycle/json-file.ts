import type * as z from 'zod';
import { fileError, messageOf } from '../support/errors.js';
import { lineAt } from '../support/text.js';
import { validate } from '../support/validate.js';
import { yamlLine } from '../support/yaml.js';

/** JSON as Python's `json.dumps` writes it, so that a repository's own tools find nothing to change. */
export function asPythonJson(data: unknown, indent: number): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(data, undefined, indent).replace(/[\u007f-\uffff]/g, escape)}\n`;
}

/** Parses a JSON file that a user may have edited. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const [, cause, offset] =
      /^(.*?)(?: in JSON| at position|, "|, \.\.\.|$)(?:.*?position (\d+))?/s.exec(messageOf(error)) ?? [];
    const line = offset === undefined ? undefined : lineAt(text, Number(offset));
    throw fileError('bad-json', file, line, `is not valid JSON (${cause ?? ''}); correct or restore it`);
  }
}

export function readJson<Schema extends z.ZodType>(schema: Schema, text: string, file: string): z.output<Schema> {
  return validate(schema, parseJson(text, file), { file, lineOf: (keys) => yamlLine(text, keys) });
}

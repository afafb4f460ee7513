import { CsvError, parse, type Info } from 'csv-parse/sync';
import type { ChangeType } from '../../changelog/change-types.js';
import { CHANGE_TYPES } from '../../config/sections/prepare.js';
import { isRecord } from '../../support/collections.js';
import { fileError, mapInputs, type InputError } from '../../support/errors.js';
import { displayPath } from '../../support/files.js';
import { readTextFile } from '../../support/text.js';
import { listOf } from '../../support/words.js';
import { parseYaml, yamlLine } from '../../support/yaml.js';

/** One row of a file that another tool wrote. Without a package, it is for all that the commit touches. */
export interface GivenAnswer {
  commit?: string;
  pullRequest?: string;
  name?: string;
  type: ChangeType;
  error(message: string): InputError;
}

interface Row {
  /** Finding it may mean parsing again. */
  line: () => number;
  data: unknown;
}

const COLUMNS = {
  commit: ['commit', 'sha', 'hash'],
  pullRequest: ['pr', 'pull-request', 'pullrequest'],
  name: ['package', 'provider', 'id'],
  type: ['type', 'change-type', 'changetype', 'classification'],
};
const OTHER_NAMES = new Map<string, ChangeType>([
  ['breaking-change', 'breaking'],
  ['feat', 'feature'],
  ['min-airflow-version-bump', 'min-airflow'],
  ['fix', 'bugfix'],
  ['bug-fix', 'bugfix'],
  ['docs', 'doc'],
  ['doc-only', 'doc'],
  ['documentation', 'doc'],
]);

/** Reads a list in JSON or YAML, JSON Lines, a table with a header, or a changes file. Other columns are passed over. */
export function readGivenAnswers(file: string): GivenAnswer[] {
  const shown = displayPath(file);
  const rows = rowsOf(readTextFile(file, { shown }), shown);
  if (rows.length === 0) {
    throw fileError('invalid-value', shown, 1, 'has no answers; name a file with a commit and a type in each row');
  }
  return mapInputs(rows, ({ line, data }): GivenAnswer => {
    const error = (message: string): InputError => fileError('invalid-value', shown, line(), message);
    const cells = Object.entries(isRecord(data) ? data : {});
    const [hash, number, name, word = ''] = Object.values(COLUMNS).map((titles) => {
      const value = titles.map((title) => cells.find(([key]) => plain(key) === title)?.[1]).find(Boolean);
      return typeof value === 'string' && value !== 'null' ? value.trim() || undefined : undefined;
    });
    const type = CHANGE_TYPES.find((one) => one === plain(word)) ?? OTHER_NAMES.get(plain(word));
    if (!type) throw error(`type is "${word}"; expected ${listOf(CHANGE_TYPES, 'or')}`);
    if (hash !== undefined && /^[0-9a-f]{7,64}$/i.test(hash)) return { commit: hash.toLowerCase(), name, type, error };
    const pullRequest = hash === undefined ? /^(?:#|.*\/pull\/)?(\d+)$/.exec(number ?? '')?.[1] : undefined;
    if (pullRequest !== undefined) return { pullRequest, name, type, error };
    throw error('names no commit; give its hash of 7 characters or more under commit, or its number under pr');
  });
}

function rowsOf(text: string, file: string): Row[] {
  if (/\.[ct]sv$/i.test(file)) return tableRows(text, file);
  if (/\.(jsonl|ndjson)$/i.test(file)) {
    // As one list, so that a fault is reported with its line.
    const items = text.split('\n').map((line) => (line.trim() === '' ? '' : `- ${line}`));
    return listRows(items.join('\n'), file);
  }
  return listRows(text, file);
}

function listRows(text: string, file: string): Row[] {
  const find = (data: unknown, keys: readonly PropertyKey[], outer: object): Row[] => {
    if (Array.isArray(data)) return data.flatMap((item, index) => find(item, [...keys, index], outer));
    const list = isRecord(data)
      ? ['providers', 'changes', 'answers'].find((key) => Array.isArray(data[key]))
      : undefined;
    if (isRecord(data) && list !== undefined) return find(data[list], [...keys, list], { ...outer, ...data });
    return [{ data: isRecord(data) ? { ...outer, ...data } : data, line: () => yamlLine(text, keys) }];
  };
  return text.trim() === '' ? [] : find(parseYaml(text, file, { allText: true }), [], {});
}

function tableRows(text: string, file: string): Row[] {
  const delimiter = /[\t;,]/.exec(text)?.[0] ?? ',';
  // A table with tabs has no quoting, and its subjects may start with a quote.
  const options = { delimiter, quote: delimiter === '\t' ? false : '"', relax_quotes: true, skip_empty_lines: true };
  try {
    const rows = parse<{ record: unknown; info: Info }>(text, { ...options, columns: true, info: true });
    return rows.map(({ record, info }) => ({ data: record, line: () => info.lines }));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw fileError(
      'invalid-value',
      file,
      Number(error.lines),
      `is not a valid table (${error.message}); correct it there`,
    );
  }
}

function plain(word: string): string {
  return word.trim().toLowerCase().replace(/[ _]+/g, '-');
}

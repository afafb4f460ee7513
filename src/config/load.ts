import path from 'node:path';
import { isRecord } from '../support/collections.js';
import { fileError } from '../support/errors.js';
import { registerStore } from '../support/store-logins.js';
import { lineAt } from '../support/text.js';
import { validate } from '../support/validate.js';
import { parseYaml, quotingAdvice, yamlLine } from '../support/yaml.js';
import { lacksScheme } from './addresses.js';
import { configSchema, type Config, type ConfigInput } from './schema.js';

export const CONFIG_FILE = 'wavecut.yaml';

const INDEX_FIX = 'For a server, set index.simple and index.upload to URLs that start with https:// or http://';
const STORE_FIX = 'For a server, start it with https:// or svn://';

/** Checks a config file, and returns what it says, with no defaults filled in. */
export function parseConfig(text: string, file: string, folder: string = path.dirname(file)): ConfigInput {
  const data = withoutEmptyKeys(parseYaml(text, file) ?? {});
  const lineOf = (keys: readonly PropertyKey[]): number => yamlLine(text, keys);
  if (isRecord(data) && typeof data.format === 'number' && data.format > 1) {
    throw fileError('newer-format', file, lineOf(['format']), `format is ${data.format}; upgrade wavecut to read it`);
  }
  // This is valid YAML, but a mapping where a pattern was meant.
  const bare = /^[ \t]*(?:- +|[\w.-]+: +)+\{\w+\}[ \t]*(?:#.*)?$/m.exec(text);
  if (bare) throw fileError('invalid-value', file, lineAt(text, bare.index), quotingAdvice(bare[0]) ?? '');
  const { index, indexes, dist } = validate(configSchema, data, { file, lineOf });
  const everyIndex = [
    { keys: ['index'], one: index },
    ...Object.entries(indexes).map(([name, one]) => ({ keys: ['indexes', name], one })),
  ];
  for (const { keys, one } of everyIndex) {
    const problem = indexProblem(one)?.replace(/\bindex\b/g, () => keys.join('.'));
    if (problem) throw fileError('invalid-value', file, lineOf(keys), problem);
  }
  // KEYS is a file, so a name such as KEYS.txt is no host.
  const locations: [string[], unknown, string][] = [
    ...everyIndex.map(({ keys, one }): [string[], unknown, string] => [keys, one, INDEX_FIX]),
    [['dist', 'dev'], dist.dev, STORE_FIX],
    [['dist', 'release'], dist.release, STORE_FIX],
    [['dist', 'keys'], dist.keys?.includes('/') && dist.keys, STORE_FIX],
  ];
  for (const [keys, location, fix] of locations) {
    if (typeof location !== 'string' || isUrl(location) || !lacksScheme(location, folder)) continue;
    const shown = location.replace(/^.*@/, '');
    const cause = `${keys.join('.')} is "${shown}", which looks like an address with no scheme`;
    throw fileError('invalid-value', file, lineOf(keys), `${cause}. ${fix}. For a local path, start it with ./`);
  }
  return data as ConfigInput;
}

/** Fills in a preset's settings and the defaults. Relative paths start at `folder`, where the config file is. */
export function resolveConfig(own: ConfigInput, layers: readonly ConfigInput[], folder: string): Config {
  const config = configSchema.parse([...layers, own].reduce<unknown>(merge, { preset: 'none' }));

  const locate = (place: string): string => (isUrl(place) ? place : path.resolve(folder, place));
  for (const key of ['dev', 'release', 'keys'] as const) config.dist[key] &&= locate(config.dist[key]);
  for (const store of [config.dist.dev, config.dist.release]) registerStore(store);
  if (typeof config.index === 'string') config.index = locate(config.index);
  for (const [name, one] of Object.entries(config.indexes)) {
    if (typeof one === 'string') config.indexes[name] = locate(one);
  }
  config.packages.root = path.posix.normalize(config.packages.root).replace(/\/$/, '');
  return config;
}

export function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

function indexProblem(index: Config['index']): string | undefined {
  if (index === undefined) return undefined;
  if (typeof index === 'string') {
    return isUrl(index) ? 'index is a URL; give a folder, or index.simple and index.upload' : undefined;
  }
  if (index.upload && index.repository) return 'index has both upload and repository; keep one';
  if (index.simple === undefined && index.repository !== 'pypi') {
    return 'index.simple is missing; give the address that pip reads, so that uploads can be compared';
  }
  return undefined;
}

// A key whose lines are all commented out says nothing.
function withoutEmptyKeys(value: unknown): unknown {
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).filter(([, inner]) => inner !== null);
  return Object.fromEntries(entries.map(([key, inner]) => [key, withoutEmptyKeys(inner)]));
}

function merge(base: unknown, over: unknown): unknown {
  if (!isRecord(base) || !isRecord(over)) return over;
  return { ...base, ...Object.fromEntries(Object.entries(over).map(([key, value]) => [key, merge(base[key], value)])) };
}

import * as z from 'zod';
import type { Tree } from '../../git/tree.js';
import type { Package } from '../../packages/package.js';
import { validate } from '../../support/validate.js';
import { yamlLine } from '../../support/yaml.js';
import { typeOfSection } from './kinds.js';

const listOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
const text = z.string().trim();
const moduleGroups = listOf(z.object({ 'integration-name': text.default(''), 'python-modules': listOf(text) }));
const paths = listOf(text);

const schema = z.object({
  integrations: listOf(z.object({ 'integration-name': text, logo: text.nullish(), tags: listOf(text) })),
  operators: moduleGroups,
  hooks: moduleGroups,
  sensors: moduleGroups,
  triggers: moduleGroups,
  bundles: moduleGroups,
  transfers: listOf(z.object({ 'source-integration-name': text.default(''), 'python-module': text })),
  notifications: paths,
  'secrets-backends': paths,
  logging: paths,
  executors: paths,
  'auth-managers': paths,
  'db-managers': paths,
  queues: paths,
  'extra-links': paths,
  dialects: listOf(z.object({ 'dialect-class-name': text })),
  plugins: listOf(z.object({ 'plugin-class': text })),
  'task-decorators': listOf(z.object({ 'class-name': text, name: text })),
  'connection-types': listOf(z.looseObject({ 'connection-type': text, 'hook-class-name': text })),
});

type Sections = z.output<typeof schema>;

/** What a provider.yaml lists. */
export interface Listing {
  integrations: Sections['integrations'];
  connectionTypes: Sections['connection-types'];
  /** The integration of each module. */
  modules: Map<string, string>;
  transfers: Set<string>;
  /** Classes and functions that are listed by their own import path. */
  named: Map<string, { type: string; name?: string }>;
}

export async function readListing({ manifest, paths: { manifest: file = '' } }: Package, tree: Tree): Promise<Listing> {
  const parsed = schema.safeParse(manifest).data;
  // The text is only needed to name the line of a problem.
  const source = parsed ? '' : ((await tree.readText(file)) ?? '');
  const sections = parsed ?? validate(schema, manifest, { file, lineOf: (keys) => yamlLine(source, keys) });

  const { operators, hooks, sensors, triggers, bundles, transfers } = sections;
  const modules = new Map(transfers.map((one) => [one['python-module'], one['source-integration-name']]));
  for (const group of [operators, hooks, sensors, triggers, bundles].flat()) {
    for (const module of group['python-modules']) modules.set(module, group['integration-name']);
  }
  return {
    integrations: sections.integrations,
    connectionTypes: sections['connection-types'],
    modules,
    transfers: new Set(transfers.map((one) => one['python-module'])),
    named: namedIn(sections),
  };
}

function namedIn(sections: Sections): Listing['named'] {
  const named: Listing['named'] = new Map();
  for (const [section, items] of Object.entries(sections)) {
    const type = typeOfSection(section);
    for (const item of items) if (type && typeof item === 'string') named.set(item, { type });
  }
  for (const one of sections.dialects) named.set(one['dialect-class-name'], { type: 'dialect' });
  for (const one of sections.plugins) named.set(one['plugin-class'], { type: 'plugin' });
  for (const one of sections['task-decorators']) {
    named.set(one['class-name'], { type: 'decorator', name: `@task.${one.name}` });
  }
  return named;
}

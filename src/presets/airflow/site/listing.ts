import path from 'node:path';
import * as z from 'zod';
import type { Tree } from '../../../git/tree.js';
import type { Package } from '../../../packages/package.js';
import type { Listing } from '../../../site/ecosystem.js';
import { validate } from '../../../support/validate.js';
import { yamlLine } from '../../../support/yaml.js';
import { connectionTypes, declarationSchema } from './connections.js';
import { inheritedType } from './kinds.js';

type Named = { path: string; type: string };

const listOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
const text = z.string().trim();
const moduleGroups = listOf(z.object({ 'integration-name': text.default(''), 'python-modules': listOf(text) }));
const paths = (type: string): z.ZodType<Named[]> => listOf(text.transform((path) => ({ path, type })));
const pathsUnder = (key: string, type: string): z.ZodType<Named[]> =>
  listOf(z.object({ [key]: text }).transform((one) => ({ path: one[key] ?? '', type })));

const schema = z.object({
  integrations: listOf(z.object({ 'integration-name': text, logo: text.nullish(), tags: listOf(text) })),
  operators: moduleGroups,
  hooks: moduleGroups,
  sensors: moduleGroups,
  triggers: moduleGroups,
  bundles: moduleGroups,
  transfers: listOf(
    z.object({
      'source-integration-name': text.default(''),
      'target-integration-name': text.default(''),
      'python-module': text,
    }),
  ),
  notifications: paths('notifier'),
  'secrets-backends': paths('secret'),
  logging: paths('logging'),
  executors: paths('executor'),
  'auth-managers': paths('auth_manager'),
  'db-managers': paths('db_manager'),
  queues: paths('queue'),
  'extra-links': paths('extra_link'),
  dialects: pathsUnder('dialect-class-name', 'dialect'),
  plugins: pathsUnder('plugin-class', 'plugin'),
  'task-decorators': listOf(z.object({ 'class-name': text, name: text })),
  'connection-types': listOf(declarationSchema),
});

/** What a provider.yaml lists. */
export async function readListing(pkg: Package, tree: Tree): Promise<Listing> {
  const { manifest, displayName, description } = pkg;
  const { manifest: file = '', docs } = pkg.paths;
  const parsed = schema.safeParse(manifest).data;
  // The text is only needed to name the line of a problem.
  const source = parsed ? '' : ((await tree.readText(file)) ?? '');
  const sections = parsed ?? validate(schema, manifest, { file, lineOf: (keys) => yamlLine(source, keys) });

  const { integrations, operators, hooks, sensors, triggers, bundles, transfers, ...rest } = sections;
  const { 'connection-types': connections, 'task-decorators': decorators, ...byPath } = rest;
  const modules: Listing['modules'] = new Map();
  const assign = (module: string, ...names: string[]): unknown =>
    modules.set(module, [...(modules.get(module) ?? []), ...names]);
  for (const one of transfers) {
    assign(one['python-module'], one['target-integration-name'], one['source-integration-name']);
  }
  for (const group of [operators, hooks, sensors, triggers, bundles].flat()) {
    for (const module of group['python-modules']) assign(module, group['integration-name']);
  }
  const named: Listing['named'] = new Map(Object.values(byPath).flatMap((some) => some.map((one) => [one.path, one])));
  for (const one of decorators) named.set(one['class-name'], { type: 'decorator', name: `@task.${one.name}` });
  // The logo is that of the integration that stands best for the whole provider.
  const rank = (name: string): number => (name === displayName ? 0 : description.includes(name) ? 1 : 2);
  return {
    integrations: integrations.map((one) => ({ name: one['integration-name'], tags: one.tags })),
    logos: integrations
      .toSorted((a, b) => rank(a['integration-name']) - rank(b['integration-name']))
      .flatMap(({ logo }) => (logo ? `${docs}/integration-logos/${path.posix.basename(logo)}` : [])),
    modules,
    named,
    inspected: connections.map((one) => one['hook-class-name']),
    connections: (forms) => connectionTypes(connections, forms),
    typeOf: (inherited, bases, module) => {
      if (module.includes('.example_dags.')) return undefined;
      const type = inheritedType(inherited, bases) ?? (file ? undefined : 'class');
      const isTransfer = module.includes('.transfers.') || transfers.some((one) => one['python-module'] === module);
      return type === 'operator' && isTransfer ? 'transfer' : type;
    },
  };
}

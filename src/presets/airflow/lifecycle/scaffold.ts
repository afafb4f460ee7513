import path from 'node:path';
import type { Config } from '../../../config/schema.js';
import { docsUrl } from '../../../packages/links.js';
import { dashedId, type State } from '../../../packages/package.js';
import { parseRequirement } from '../../../python/requirements.js';
import { withoutDev } from '../../../python/versions.js';
import { unique } from '../../../support/collections.js';
import { shippedPath } from '../../../support/files.js';
import { renderTemplate } from '../../../support/templates.js';
import { readTextFile } from '../../../support/text.js';
import { requirementsTable, tableText } from '../generated/tables.js';
import { CORE } from '../settings.js';
import { LINKED_PAGES, usualModule } from '../tree/layouts.js';
import type { Conventions } from './conventions.js';

export interface ScaffoldOptions {
  id: string;
  displayName?: string;
  description?: string;
  state?: State;
  version?: string;
  /** The lower bound on the core package. With `null` the provider does not need the core; by default it is the usual one. */
  minAirflow?: string | null;
  /** Requirements besides the core. */
  requirements?: readonly string[];
  /** `source-date-epoch`; by default now. */
  epoch?: number;
}

/** The folder and names that an id gets. */
export function namesOf({ packages }: Config, id: string): { dir: string; packageName: string; module: string } {
  const packageName = packages.prefix + dashedId(id);
  const module = usualModule(packages, id, packageName);
  return { dir: path.posix.join(packages.root, ...id.split('.')), packageName, module };
}

/** A new provider's files, by path from the repository's root. */
export function scaffoldFiles(
  config: Config,
  options: ScaffoldOptions,
  conventions: Conventions = {},
): Map<string, string> {
  const values = templateValues(config, options, conventions);
  const render = (name: string, more = {}): string =>
    renderTemplate(`provider/${name}`, { ...values, ...more }, conventions.root);
  const header = render('header').trimEnd();
  const files = new Map<string, string>();
  const add = (file: string, template = path.posix.basename(file), more = {}): void => {
    files.set(`${values.dir}/${file}`, `${asComment(header, file)}\n\n${render(template, more)}`);
  };

  const packages = values.module.split('.');
  const code = `src/${packages.join('/')}`;
  files.set(`${values.dir}/LICENSE`, conventions.licenceText ?? readTextFile(shippedPath('LICENSE')));
  files.set(`${values.dir}/NOTICE`, conventions.noticeText ?? `${config.project.name ?? values.packageName}\n`);
  for (const file of ['provider.yaml', 'pyproject.toml', 'README.rst']) add(file);
  for (const file of ['conf.py', 'index.rst', 'changelog.rst']) add(`docs/${file}`);
  for (const page of values.pages) {
    const title = sentenceCase(path.posix.basename(page).replace(/[-_]/g, ' '));
    add(`docs/${page}.rst`, 'page.rst', { page, title, titleUnderline: underline('=', title) });
  }
  for (const file of ['__init__.py', 'get_provider_info.py']) add(`${code}/${file}`);
  for (let depth = 1; conventions.hasNamespaceFiles && depth < packages.length; depth++) {
    add(`src/${packages.slice(0, depth).join('/')}/__init__.py`, 'namespace.py');
  }
  const testName = `test_${options.id.replaceAll('.', '_')}_info.py`;
  add(`tests/unit/${options.id.replaceAll('.', '/')}/${testName}`, 'test_provider_info.py');
  return files;
}

function templateValues(config: Config, options: ScaffoldOptions, conventions: Conventions) {
  const { id, state = 'not-ready', version = '0.1.0', minAirflow = conventions.minAirflow } = options;
  const core = config.packages.core || CORE;
  const names = namesOf(config, id);
  const displayName = options.displayName ?? id.split(/[._]/).map(sentenceCase).join(' ');
  const requirements = [...(minAirflow ? [`${core}>=${minAirflow}`] : []), ...(options.requirements ?? [])];
  const { hasGeneratedIndex = false, hasLinkedPages } = conventions;
  const pages = unique([
    ...config.check.docsPages.flatMap((page) => /^(.+)\.rst$/.exec(page)?.[1] ?? []),
    ...(hasLinkedPages ? Object.keys(LINKED_PAGES) : []),
  ]).filter((page) => page !== 'index' && page !== 'changelog');
  return {
    ...names,
    id,
    state,
    version,
    displayName,
    description: options.description?.trim().replace(/\s+/g, ' ') || `The ${displayName} provider.`,
    // YAML reads 1.0 as a number.
    yamlVersion: /^\d+(\.\d+)?$/.test(version) ? `"${version}"` : version,
    epoch: options.epoch ?? Math.floor(Date.now() / 1000),
    requirements,
    requirementsTable:
      requirements.length > 0 &&
      tableText(requirementsTable(requirements.flatMap((text) => parseRequirement(text) ?? []))),
    guard: minAirflow && core === CORE ? withoutDev(minAirflow) : false,
    docsUrl: docsUrl(config, names, version)?.replace(/\/$/, '') ?? false,
    pages,
    // The generated part of an index links the commits itself.
    links: pages
      .filter((page) => !hasGeneratedIndex || page !== 'commits')
      .map((page) => (Object.hasOwn(LINKED_PAGES, page) ? `${LINKED_PAGES[page] ?? ''} <${page}>` : page)),
    hasGeneratedIndex,
    underline: underline('=', names.packageName),
    versionUnderline: underline('.', version.padEnd(4)),
    asf: config.preset === 'airflow',
    backend: conventions.backend ?? 'flit_core==3.12.0',
    licence: conventions.licence ?? 'Apache-2.0',
    requiresPython: conventions.requiresPython ?? '>=3.10',
    hasLifecycle: conventions.hasLifecycle ?? false,
  };
}

function asComment(text: string, file: string): string {
  const markOf = (index: number): string => (file.endsWith('.rst') ? (index === 0 ? '..' : '  ') : '#');
  return text
    .split('\n')
    .map((line, index) => `${markOf(index)} ${line}`.trimEnd())
    .join('\n');
}

function underline(character: string, title: string): string {
  return character.repeat(title.length);
}

function sentenceCase(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

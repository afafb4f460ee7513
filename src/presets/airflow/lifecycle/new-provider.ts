import { existsSync } from 'node:fs';
import path from 'node:path';
import { isInside } from '../../../git/tree.js';
import { loadPackages } from '../../../packages/load.js';
import { byPackageName, type Package } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { lowerBound, normalizeName, parseRequirement } from '../../../python/requirements.js';
import { isVersion, normalizeVersion } from '../../../python/versions.js';
import { Edits } from '../../../support/edits.js';
import { InputError, throwInputErrors } from '../../../support/errors.js';
import type { Ui } from '../../../support/ui.js';
import { listOf } from '../../../support/words.js';
import { followTemplates } from '../generated/follow.js';
import { readTemplates } from '../generated/templates/catalogue.js';
import { CORE } from '../settings.js';
import { readProvider } from '../tree/source.js';
import { readConventions } from './conventions.js';
import { namesOf, scaffoldFiles, type ScaffoldOptions } from './scaffold.js';
import { sharedFiles } from './shared-files.js';

const PYTHON_KEYWORDS = new Set(
  `and as assert async await break class continue def del elif else except finally for from global if import in is
  lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

/** Airflow's hooks want every provider in these lists, which people write. */
const HAND_KEPT_LISTS = [
  '.github/ISSUE_TEMPLATE/3-airflow_providers_bug_report.yml',
  'airflow-core/docs/extra-packages-ref.rst',
];

export interface NewProvider {
  id: string;
  package: string;
  path: string;
  edits: Edits;
}

/** Plans the files of a new provider, after checking that it fits among the others. */
export async function planNewProvider(project: Project, options: ScaffoldOptions, ui: Ui): Promise<NewProvider> {
  const packages = await existingProviders(project);
  throwInputErrors(optionProblems(project, options).map((message) => new InputError('bad-option', message)));
  const { dir, packageName } = namesOf(project.config, options.id);
  const { id } = options;
  const templates = await readTemplates(project.workTree);
  const conventions = {
    ...(await readConventions(project, packages)),
    hasGeneratedIndex: templates?.products.some(({ kind }) => kind === 'index'),
    hasLinkedPages: templates !== undefined,
  };
  const version = options.version && normalizeVersion(options.version);
  const files = scaffoldFiles(project.config, { ...options, version }, conventions);
  const clash = clashOf(project, options.id, packages, [...files.keys()]);
  if (clash) throw new InputError('provider-exists', clash);

  if (conventions.licenceText === undefined) {
    ui.warn(`the repository has no LICENSE, so ${dir} gets the Apache License 2.0; replace it if that is not meant`);
  }
  const [other] = packages;
  if (other && !packages.some((one) => one.packageName === namesOf(project.config, one.id).packageName)) {
    ui.warn(`${packageName} is not named like ${other.packageName}; set packages.prefix in the config if it should be`);
  }
  const edits = new Edits(project.root);
  for (const [file, text] of files) edits.write(file, text);
  for (const [file, text] of templates ? await sharedFiles(project, packages, { id, dir }) : []) {
    edits.write(file, text);
  }
  const added = readProvider({ id, dir, layout: 'current' }, (file) => edits.read(file), project.config);
  await followTemplates({ project, packages: [added], all: [...packages, added], isRelease: true }, edits, ui);
  const lists = HAND_KEPT_LISTS.filter((file) => existsSync(path.join(project.root, file)));
  if (lists.length > 0) ui.warn(`add ${id} to ${listOf(lists)} yourself; the repository's hooks look for it there`);
  return { id, package: packageName, path: dir, edits };
}

async function existingProviders(project: Project): Promise<Package[]> {
  const packages = await loadPackages(project).catch((error: unknown) => {
    if (error instanceof InputError && error.code === 'no-providers') return [];
    throw error;
  });
  if (packages.length === 0 || packages.some(({ paths }) => paths.manifest && paths.pyproject)) return packages;
  const message = !packages[0]?.paths.manifest
    ? 'the members of a uv workspace have no provider.yaml; add one with uv init --package DIR'
    : 'the providers here have no pyproject.toml of their own; add a new one on a branch with the current layout';
  throw new InputError('unsupported-layout', message);
}

function optionProblems({ config }: Project, options: ScaffoldOptions): string[] {
  const { id, version, minAirflow, requirements = [], displayName, description } = options;
  const problems: string[] = [];
  const expect = (holds: boolean, name: string, value: unknown, expected: string): void => {
    if (!holds) problems.push(`${name} is ${JSON.stringify(value)}; expected ${expected}`);
  };
  const parts = id.split('.');
  const isWellFormed = id.length <= 100 && parts.every((part) => /^[a-z][a-z0-9]*(_[a-z0-9]+)*$/.test(part));
  expect(isWellFormed, 'the id', id, 'lower-case Python names joined by dots, such as apache.hive or my_db');
  const reserved = parts.find((part) => PYTHON_KEYWORDS.has(part) || part === 'tests' || part === 'src');
  expect(reserved === undefined, 'the id', id, `a name without "${reserved ?? ''}", which is reserved`);
  expect(version === undefined || isVersion(version), '--version', version, 'a version such as 0.1.0');
  // A bound cannot have a local part.
  const isBound = typeof minAirflow !== 'string' || (isVersion(minAirflow) && !minAirflow.includes('+'));
  expect(isBound, '--min-airflow', minAirflow, 'a version such as 3.0.0, or none');
  expect(displayName === undefined || /^[^\p{Cc}]+$/u.test(displayName), '--name', displayName, 'one line of text');
  expect(!/[^\P{Cc}\s]/u.test(description ?? ''), '--description', description, 'text without control characters');
  for (const text of requirements) {
    const requirement = parseRequirement(text);
    const isBounded = requirement !== undefined && lowerBound(requirement) !== undefined;
    expect(isBounded, '--requires', text, 'a requirement with a lower bound, such as "name>=1.0"');
    const isCore = requirement?.name === normalizeName(config.packages.core || CORE);
    expect(!isCore, '--requires', text, 'another package, since --min-airflow gives this one');
  }
  return problems;
}

function clashOf(project: Project, id: string, packages: readonly Package[], files: string[]): string | undefined {
  const { dir, packageName } = namesOf(project.config, id);
  const namesake = packages.find((one) => one.id === id) ?? byPackageName(packages).get(normalizeName(packageName));
  if (namesake) return `${namesake.packageName} is already in ${namesake.dir}; choose another id`;
  const relative = packages.find((one) => isInside(dir, one.dir) || isInside(one.dir, dir));
  if (relative) return `${id} and ${relative.id} would lie one inside the other; choose another id`;
  const present = files.find((file) => existsSync(path.join(project.root, file)));
  return present && `${present} already exists; move it away, or choose another id`;
}

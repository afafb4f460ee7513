import type { Package } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import { parseRequirement } from '../../../python/requirements.js';
import { mostCommon, valueAt } from '../../../support/collections.js';

/** What a new provider takes over from its repository. */
export interface Conventions {
  /** The folder whose .wavecut/templates replace ours. */
  root?: string;
  backend?: string;
  /** An SPDX expression. */
  licence?: string;
  licenceText?: string;
  noticeText?: string;
  requiresPython?: string;
  minAirflow?: string;
  hasLifecycle?: boolean;
  /** Whether the packages above a provider's own have an __init__.py that extends their path. */
  hasNamespaceFiles?: boolean;
  /** Whether the repository's own template gives all of docs/index.rst below its first table of contents. */
  hasGeneratedIndex?: boolean;
  /** Whether Airflow's hooks want their pages. */
  hasLinkedPages?: boolean;
}

export async function readConventions(project: Project, packages: readonly Package[]): Promise<Conventions> {
  const { workTree, root } = project;
  const usual = (valueOf: (pkg: Package) => unknown): string | undefined =>
    mostCommon(packages.map(valueOf).filter((value) => typeof value === 'string'));
  const first = async (names: string[]): Promise<string | undefined> => {
    for (const file of [...names, ...packages.map(({ dir }) => `${dir}/${names[0] ?? ''}`)]) {
      const text = await workTree.readText(file);
      if (text !== undefined) return text;
    }
    return undefined;
  };
  const licenceText = await first(['LICENSE', 'LICENSE.txt', 'LICENSE.md']);
  const namespaceFiles = await workTree.read(
    packages
      .filter(({ module }) => module.includes('.'))
      .map(({ dir, module }) => `${dir}/src/${module.split('.')[0] ?? ''}/__init__.py`),
  );
  return {
    root,
    backend: usual(({ buildSystem }) => buildSystem?.requires.find(isFlitPin)),
    licence: usual(({ pyproject }) => valueAt(pyproject, ['project', 'license'])) ?? licenceOf(licenceText),
    licenceText,
    noticeText: await first(['NOTICE', 'NOTICE.txt', 'NOTICE.md']),
    requiresPython: usual(({ pyproject }) => valueAt(pyproject, ['project', 'requires-python'])),
    minAirflow: usual(({ minCore }) => minCore ?? '') || undefined,
    hasLifecycle: packages.some(({ lifecycle }) => lifecycle !== undefined),
    hasNamespaceFiles: namespaceFiles.size * 2 > packages.length,
  };
}

function isFlitPin(text: string): boolean {
  const requirement = parseRequirement(text);
  return requirement?.name === 'flit-core' && requirement.clauses.some(({ operator }) => operator === '==');
}

function licenceOf(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  if (/^\s*Apache License\s+Version 2\.0/.test(text)) return 'Apache-2.0';
  return /^\W*(The )?MIT License/.test(text) ? 'MIT' : 'LicenseRef-See-LICENSE';
}

import { Code } from '../../code/code.js';
import type { Config } from '../../config/schema.js';
import { loadPackages, selectPackages, type Selection } from '../../packages/load.js';
import { isRetired, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { normalizeName } from '../../python/requirements.js';
import { valueAt } from '../../support/collections.js';
import { Edits } from '../../support/edits.js';
import { mapInputs } from '../../support/errors.js';
import { asPythonJson } from '../json-file.js';
import { addExtra, extraNamedAfter } from './extras.js';
import { dependenciesOf, undeclaredImports, type Dependencies } from './graph.js';

export interface DepsPlan {
  providers: Dependencies[];
  /** Empty unless `write` was asked for. */
  edits: Edits;
}

/** With `write`, also plans the dependencies file, which is always whole, and the selected providers' missing extras. */
export async function planDeps(project: Project, selection: Selection, write: boolean): Promise<DepsPlan> {
  const { config } = project;
  const all = await loadPackages(project);
  const selected = selectPackages(project, all, selection);
  const code = await Code.read(project, all);
  code.assertReadable((write ? all : selected).filter(({ state }) => state !== 'suspended'));
  const dependencies = (pkg: Package): Dependencies => dependenciesOf(config, code, all, pkg);

  const edits = new Edits(project.root);
  if (write) {
    const entries = all.map((pkg) => [pkg.id, entryOf(config, pkg, dependencies(pkg))] as const);
    edits.write(config.deps.file, asPythonJson(Object.fromEntries(entries), 2));
    const editable = (selection.names.length > 0 ? selected : all).filter(({ paths }) => paths.pyproject);
    mapInputs(editable, (pkg) => {
      for (const { target } of undeclaredImports(config, code, pkg)) {
        if (!isRetired(target) && !extraNamedAfter(pkg, target)) addExtra(edits, pkg, target);
      }
    });
  }
  return { providers: selected.map(dependencies), edits };
}

/** One provider, in the format of the generated file. */
function entryOf({ packages }: Config, pkg: Package, { imports }: Dependencies): Record<string, unknown> {
  const { manifest, pyproject, state } = pkg;
  const active = <Item>(items: Item[]): Item[] => (state === 'suspended' ? [] : items);
  const ours = [packages.core, packages.prefix].filter(Boolean).map(normalizeName);
  const development = [valueAt(pyproject, ['dependency-groups', 'dev']) ?? manifest['devel-dependencies']]
    .flat()
    .filter((text) => typeof text === 'string' && !ours.some((start) => normalizeName(text).startsWith(start)));
  return {
    deps: active(pkg.requirements.map(({ text }) => text)).sort(),
    'devel-deps': active(development).sort(),
    plugins: manifest.plugins ?? [],
    'cross-providers-deps': imports,
    'excluded-python-versions': manifest['excluded-python-versions'] ?? [],
    state,
  };
}

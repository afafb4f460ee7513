import { error, type Rule } from '../../../lifecycle/check/rule.js';
import { isRecord, valueAt } from '../../../support/collections.js';
import { yamlLine } from '../../../support/yaml.js';
import { LINKED_PAGES } from '../tree/layouts.js';

export const docsRule: Rule = function* ({ paths, manifest, packageName }, { config, read, exists }) {
  const manifestFile = paths.manifest;
  // A workspace member need not have docs.
  if (!manifestFile) return;
  const pages = config.check.docsPages.map((page) => `${paths.docs}/${page}`);
  for (const file of new Set([paths.changelog, ...pages, ...(paths.pyproject ? [paths.readme] : [])])) {
    if (!exists(file)) yield error(file, undefined, 'is missing, and every provider has it; add it');
  }

  const prefix = `/docs/${packageName}/`;
  for (const list of ['integrations', 'transfers']) {
    for (const [index, entry] of [manifest[list]].flat().entries()) {
      for (const [position, guide] of [isRecord(entry) && entry['how-to-guide']].flat().entries()) {
        if (typeof guide !== 'string' || !guide.startsWith(prefix)) continue;
        const file = `${paths.docs}/${guide.slice(prefix.length)}`;
        if (exists(file)) continue;
        const line = yamlLine(read(manifestFile) ?? '', [list, index, 'how-to-guide', position]);
        yield error(manifestFile, line, `the guide ${file} does not exist; correct or remove the entry`);
      }
    }
  }
};

/** Providers share their logos, so any of them may hold the file. */
export const logosRule: Rule = function* ({ paths, manifest }, { packages, read, exists }) {
  if (!paths.manifest) return;
  for (const [index, integration] of [manifest.integrations].flat().entries()) {
    const logo = /^\/docs\/(integration-logos\/.+)/.exec(String(valueAt(integration, ['logo'])))?.[1];
    if (!logo || [{ paths }, ...packages.values()].some((one) => exists(`${one.paths.docs}/${logo}`))) continue;
    const line = yamlLine(read(paths.manifest) ?? '', ['integrations', index, 'logo']);
    const message = `the logo ${paths.docs}/${logo} does not exist; add it, or correct the entry`;
    yield error(paths.manifest, line, message, { subject: logo });
  }
};

/** The pages that Airflow's own hook wants of every provider, each linked from the index under its title. */
export const linkedPagesRule: Rule = function* ({ paths, state }, { config, read, exists }) {
  const index = `${paths.docs}/index.rst`;
  const text = read(index);
  if (!paths.manifest || !paths.pyproject || state === 'suspended' || text === undefined) return;
  for (const [page, title] of Object.entries(LINKED_PAGES)) {
    const file = `${paths.docs}/${page}.rst`;
    if (!exists(file) && !config.check.docsPages.includes(`${page}.rst`)) {
      yield error(file, undefined, 'is missing, and every provider has it; add it');
    }
    const link = `${title} <${page}>`;
    if (!text.includes(link)) yield error(index, undefined, `has no link "${link}"; add it to a toctree`);
  }
};

import { error, type Rule } from '../../../lifecycle/check/rule.js';
import { isRecord } from '../../../support/collections.js';
import { yamlLine } from '../../../support/yaml.js';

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

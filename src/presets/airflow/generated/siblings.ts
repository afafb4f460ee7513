import { Code } from '../../../code/code.js';
import { dependenciesOf } from '../../../lifecycle/deps/graph.js';
import { docsUrl } from '../../../packages/links.js';
import { pagesOf, type Package } from '../../../packages/package.js';
import type { Project } from '../../../packages/project.js';
import type { Edits } from '../../../support/edits.js';
import { escapeRegExp } from '../../../support/words.js';
import { hasTable, withTable, type Table } from './tables.js';

const HEADER: Table['header'] = ['Dependent package', 'Extra'];
const WHOLE_SECTION =
  /^Cross provider package dependencies\n-{3,}\n(?:(?!-{3,}\n).*\n)*?(?==+ +=+\nDependent package)/m;

/** Makes the table of the other providers that each one imports follow its code. */
export async function refreshSiblingsTables(
  packages: readonly Package[],
  all: readonly Package[],
  edits: Edits,
  project: Project,
): Promise<void> {
  const shows = (file: string): boolean => hasTable(edits.read(file) ?? '', { header: HEADER, rows: [] });
  const showing = packages.filter((pkg) => pagesOf(pkg).some(shows));
  if (showing.length === 0) return;
  const code = await Code.read(project, all);
  for (const pkg of showing) {
    // What cannot be read would be missing from the table.
    if (pkg.state === 'suspended' || code.modulesOf(pkg).some(({ problem }) => problem)) continue;
    const { imports } = dependenciesOf(project.config, code, all, pkg);
    const rows = all
      .filter(({ id }) => imports.includes(id))
      .map((sibling): [string, string] => {
        const docs = docsUrl(project.config, sibling, '')?.replace(/\/+$/, '');
        return [
          docs ? `\`${sibling.packageName} <${docs}>\`_` : `\`\`${sibling.packageName}\`\``,
          `\`\`${sibling.id}\`\``,
        ];
      });
    const example = new RegExp(
      `(?<=^Cross provider[^]*^ +pip install ${escapeRegExp(pkg.packageName)}\\[)[\\w.-]+(?=\\]$)`,
      'm',
    );
    for (const file of pagesOf(pkg).filter(shows)) {
      edits.update(file, (text) => {
        const around = imports[0] === undefined ? text.replace(WHOLE_SECTION, '') : text.replace(example, imports[0]);
        return withTable(around, { header: HEADER, rows });
      });
    }
  }
}

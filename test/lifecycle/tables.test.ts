import { describe, expect, it } from 'vitest';
import { reapplyTemplates } from '../../src/prepare/refresh.js';
import { code, releasedRepo } from '../prepare/support.js';
import { check } from './support.js';

const README = 'providers/ftp/README.rst';
const [OLDER, NEWER] = ['Cross provider package dependencies', 'Optional cross provider package dependencies'];

const section = (heading, ids) => {
  const rule = `${'='.repeat(22)}  =======`;
  const rows = ids.map((id) => `\`\`acme-providers-${id}\`\`  \`\`${id}\`\`\n`).join('');
  const table = `${rule}\nDependent package       Extra\n${rule}\n${rows}${rule}`;
  return `${heading}\n${'-'.repeat(heading.length)}\n\nTry:\n\n    pip install acme-providers-ftp[${ids[0]}]\n\n${table}\n\n`;
};

describe('with no templates, the table of siblings', () => {
  // sql is required, ssh is optional, and the tree lacks tls.
  const repo = releasedRepo({ ftp: { requires: ['acme-providers-sql>=1'] }, sql: {}, ssh: {} });

  it.each([
    ['leaves required ones out under the newer heading', NEWER, ['ssh'], ['sql', 'ssh'], ['ssh']],
    ['has them under the older one', OLDER, ['ssh'], ['sql', 'ssh'], ['sql', 'ssh']],
    ['loses a stale row', NEWER, ['sql', 'ssh', 'tls'], ['sql', 'ssh'], ['ssh']],
    ['keeps the row of one that the tree lacks', NEWER, ['tls'], ['ssh', 'tls.hooks'], ['ssh', 'tls']],
    ['goes with its last row', NEWER, ['ssh'], ['sql'], []],
    ['keeps its rows while a module cannot be read', OLDER, ['ssh', 'tls'], ['('], ['ssh', 'tls']],
  ])('%s', async (_, heading, before, imports, after) => {
    const source = imports.map((name) => `import acme.providers.${name}\n`).join('');
    repo.write({ [README]: `Top\n\n${section(heading, before)}End\n`, [code('ftp')]: source });
    await repo.step(reapplyTemplates);
    expect(repo.read(README)).toBe(`Top\n\n${after.length > 0 ? section(heading, after) : ''}End\n`);
  });
});

it('with no templates, a guard above the requirement stays', async () => {
  const guard = '__version__ = "1.0.0"\nif parse(airflow_version) < parse("2.11.0"): raise RuntimeError\n';
  const files = { 'src/acme/providers/ftp/__init__.py': guard, 'docs/index.rst': 'It needs Apache Airflow 2.11.0+\n' };
  const repo = releasedRepo({ ftp: { minAirflow: '2.10.0', files } });
  expect((await repo.step(reapplyTemplates)).files).toEqual([]);
  expect(await check(repo, { fix: true })).toMatchObject([{ check: 'min-airflow', fixable: false }]);
  expect(repo.dirty()).toBe('');
});

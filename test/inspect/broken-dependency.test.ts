import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { expect, it } from 'vitest';
import { importFailures } from '../../src/inspect/rules/imports.js';
import { scratchFolder, writeFiles } from '../support/repo.js';

it('blames a core that fails to import, and not the modules in its namespace', () => {
  const root = scratchFolder();
  const site = path.join(root, 'site-packages');
  writeFiles(site, {
    'core-3.1.0.dist-info/RECORD': 'core/__init__.py,,\n',
    'core/__init__.py': 'import core.plugins\nraise TypeError("broken")\n',
    'core/plugins/a.py': '',
    'core/plugins/b.py': '',
  });
  const targets = ['core.plugins.a', 'core.plugins.b', 'core.plugins.b:info()'];
  const answer = execFileSync('python3', [path.resolve('python/import_modules.py')], {
    env: { ...process.env, PYTHONPATH: site },
    input: JSON.stringify({ targets, seconds: 30, cache: path.join(root, 'cache') }),
  });
  const { failures } = JSON.parse(answer.toString());
  expect(failures).toMatchObject(targets.map((target) => ({ target, error: 'TypeError: broken', raisedIn: 'core' })));

  const observations = importFailures({
    current: { name: 'plugin', wheel: { modules: new Map(), requirements: [], entryPoints: [] } },
    trial: { targets, failures, versions: new Map([['core', '3.1.0']]) },
    siblingWith: () => undefined,
  });
  expect(observations).toMatchObject([{ severity: 'warning', advice: expect.stringContaining('core 3.1.0 itself') }]);
});

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { makeRepo } from '../support/repo.js';
import { acmeRepo, check, DEEP_YAML_ERROR, provider, workspaceRepo } from './support.js';

const MANIFEST = 'providers/ftp/provider.yaml';
const PYPROJECT = 'providers/ftp/pyproject.toml';
const CHANGELOG = 'providers/ftp/docs/changelog.rst';
const CODE = 'providers/ftp/src/acme/providers/ftp';
const INIT = `${CODE}/__init__.py`;
const SCHEMA = JSON.stringify({
  $schema: 'http://json-schema.org/draft-07/schema#',
  properties: {
    ...Object.fromEntries(
      'package-name name description state source-date-epoch hooks'.split(' ').map((key) => [key, {}]),
    ),
    versions: {},
    lifecycle: { enum: ['incubation', 'production'] },
  },
  required: ['description'],
  additionalProperties: false,
});
const GUARD =
  'if parse(airflow_version) < parse(\n    "2.10.0"\n):\n    raise RuntimeError("needs Apache Airflow 2.10.0+")\n';
const LISTED_HOOK = 'hooks:\n- python-modules: [acme.providers.ftp.hooks.ftp]\n';
const LOGO = 'integrations:\n- logo: /docs/integration-logos/FTP.png\n';
const subclass = (name, base) => `from airflow.sdk import ${base}\n\nclass ${name}(${base}): ...\n`;

function sample(config = '') {
  return acmeRepo(
    {
      ...provider('ftp', {
        versions: ['1.10.0', '1.9.0', '1.2.0'],
        requires: ['paramiko>=3'],
        code: { 'hooks/ftp.py': subclass('FtpHook', 'BaseHook'), 'version_compat.py': 'NEW = True\n' },
      }),
      ...provider('common.sql', { versions: ['2.1.0', '2.0.0'], code: { 'version_compat.py': 'NEW = OLD = True\n' } }),
      'core/acme/models.py': 'def load():\n    import acme.providers.ftp\n',
    },
    `check:\n  coreSources: [core/acme]\n${config}`,
  );
}

const append = (file, text) => (repo) => repo.write({ [file]: repo.read(file) + text });
const write = (file, text) => (repo) => repo.write({ [file]: text });
const replace = (file, from, to) => (repo) => repo.edit(file, from, to);
const requiring = (text) => replace(PYPROJECT, '"paramiko>=3",', text);
const both =
  (...steps) =>
  (repo) =>
    steps.forEach((step) => step(repo));
const withSchema = write('provider.yaml.schema.json', SCHEMA);

// What breaks a rule, and the one finding that follows: rule, severity, place, message, and whether --fix mends it.
const BREAKS = [
  [replace(MANIFEST, 'state: ready', 'state: Readdy'), 'manifest error', `${MANIFEST}:5`, /"Readdy"; expected ready/],
  [append(MANIFEST, 'hooks: [\n'), 'manifest error', `${MANIFEST}:12`, /not valid YAML/],
  [append(MANIFEST, DEEP_YAML_ERROR), 'manifest error', `${MANIFEST}:18`, /not valid YAML/],
  [
    both(append(MANIFEST, DEEP_YAML_ERROR), replace(MANIFEST, 'state: ready', 'state: on')),
    'manifest error',
    `${MANIFEST}:18`,
    /not valid YAML/,
  ],
  [replace(PYPROJECT, '[project]', '[project'), 'manifest error', `${PYPROJECT}:6`, /not valid TOML/],
  [both(withSchema, append(MANIFEST, 'hoks: []\n')), 'manifest error', `${MANIFEST}:11`, /did you mean hooks/],
  [
    both(withSchema, append(MANIFEST, 'lifecycle: old\n')),
    'manifest error',
    `${MANIFEST}:11`,
    /incubation or production/,
  ],
  [both(withSchema, replace(MANIFEST, /description.*\n/, '')), 'manifest error', `${MANIFEST}:2`, /'description'/],
  [replace(PYPROJECT, 'providers-ftp', 'ftp'), 'manifest error', `${PYPROJECT}:7`, /name is acme-ftp/],
  [write(PYPROJECT, ''), 'manifest error', `${PYPROJECT}:1`, /has no \[project\]/],
  [replace(PYPROJECT, /^/, '\ufeff'), 'manifest error', `${PYPROJECT}:1`, /byte-order mark/],
  [write(PYPROJECT, null), 'manifest error', PYPROJECT, /is missing/],
  [replace(MANIFEST, /source-date.*\n/, ''), 'manifest warning', `${MANIFEST}:1`, /source-date-epoch/],
  [write(`${CODE}/a.py`, 'x = 1\ndef (:\n'), 'syntax error', `${CODE}/a.py:2`, /cannot read it/],
  [
    append(MANIFEST, 'hooks:\n- python-modules:\n  - acme.providers.ftp.hooks.ftpp\n'),
    'listed-code error',
    `${MANIFEST}:13`,
    /did you mean ftp\?/,
  ],
  [
    append(MANIFEST, 'connection-types:\n- hook-class-name: acme.providers.ftp.hooks.ftp.FTPHok\n'),
    'listed-code error',
    `${MANIFEST}:12`,
    /did you mean FtpHook/,
  ],
  [
    append(MANIFEST, 'logging: [acme.providers.ftp.log.Handler]\n'),
    'listed-code error',
    `${MANIFEST}:11`,
    /no module acme.providers.ftp.log;/,
  ],
  [
    append(MANIFEST, 'executors: [acme.provider.ftp.Executor]\n'),
    'listed-code error',
    `${MANIFEST}:11`,
    /lies outside/,
  ],
  [
    replace(MANIFEST, '1.10.0\n  - 1.9.0', '1.9.0\n  - 1.10.0'),
    'versions error',
    `${MANIFEST}:9`,
    /newest first/,
    true,
  ],
  [append(MANIFEST, '  - 1.2.0\n'), 'versions error', `${MANIFEST}:11`, /listed twice/],
  [
    replace(PYPROJECT, '1.10.0', '1.1.0'),
    'versions error',
    `${PYPROJECT}:8`,
    /is 1.1.0, but provider.yaml has 1.10.0/,
    true,
  ],
  [replace(INIT, '1.10.0', '1.9.0'), 'versions error', `${INIT}:2`, /__version__ is 1.9.0/, true],
  [replace(CHANGELOG, '1.10.0\n', '1.11.0\n'), 'versions error', `${CHANGELOG}:6`, /no entry for 1.10.0.*add one/],
  [replace(CHANGELOG, /1\.10\.0\n\.+\n/, ''), 'versions warning', `${CHANGELOG}:12`, /prepare will write it/],
  [
    both(replace(CHANGELOG, /1\.10\.0\n\.+\n/, ''), (repo) => repo.tag('providers-ftp/1.10.0')),
    'versions error',
    `${CHANGELOG}:12`,
    /add one/,
  ],
  [replace(CHANGELOG, '1.10.0\n', '2.0.0\n.....\n\n1.10.0\n'), 'versions warning', `${CHANGELOG}:6`, /2.0.0 is ahead/],
  [replace(CHANGELOG, '1.2.0\n', '1.9.1\n'), 'versions warning', `${CHANGELOG}:22`, /stands below 1.9.0/],
  [append(INIT, GUARD), 'min-airflow error', `${INIT}:4`, /guard asks for 2.10.0.*>=2.11.0/, true],
  [
    append('providers/ftp/docs/index.rst', 'The minimum Apache Airflow version is ``2.9.0``.\n'),
    'min-airflow warning',
    'providers/ftp/docs/index.rst:3',
    /2.9.0/,
    true,
  ],
  [requiring('"paramiko!=3.1",'), 'lower-bounds error', `${PYPROJECT}:15`, /no lower bound/],
  [requiring('"paramiko @ https://example.org/p.zip",'), 'lower-bounds error', `${PYPROJECT}:15`, /URL/],
  [requiring('"acme-providers-common-sql",'), 'lower-bounds warning', `${PYPROJECT}:15`, /no lower bound/],
  [requiring('"paramiko>=3,<4",'), 'upper-bounds warning', `${PYPROJECT}:15`, /no reason/],
  [requiring('# For keys.\n"other>=1",\n"paramiko~=3.1",'), 'upper-bounds warning', `${PYPROJECT}:17`, /no reason/],
  [requiring('"acme-providers-common-sql>=2.2.0",'), 'sibling-bounds error', `${PYPROJECT}:15`, /newest is 2.1.0/],
  [
    requiring('"acme-providers-common-sql>2.0.0,!=2.1.0",'),
    'sibling-bounds error',
    `${PYPROJECT}:15`,
    /fits no version/,
  ],
  [
    requiring('"acme-providers-common-sql[pandas]>=2",'),
    'sibling-bounds warning',
    `${PYPROJECT}:15`,
    /no extra pandas/,
  ],
  [
    requiring('"paramiko>=3", # use next version'),
    'sibling-bounds warning',
    `${PYPROJECT}:15`,
    /follows no requirement on a sibling/,
  ],
  [
    both(
      requiring('"acme-providers-common-sql>=2",'),
      replace('providers/common/sql/provider.yaml', 'ready', 'suspended'),
    ),
    'sibling-bounds warning',
    `${PYPROJECT}:15`,
    /is suspended/,
  ],
  [replace(PYPROJECT, '2.11.0', '3.2.0.dev0'), 'chicken-egg warning', `${PYPROJECT}:14`, /needs apache-airflow 3.2.0;/],
  [
    write(`${CODE}/a.py`, 'def f():\n    from ..common import sql\n'),
    'imports error',
    `${CODE}/a.py:2`,
    /neither a requirement nor/,
    true,
  ],
  [
    both(
      requiring('"acme-providers-common-sql>=2",'),
      write(`${CODE}/a.py`, 'from acme.providers.common.sql.version_compat import NEW\n'),
    ),
    'version-compat error',
    `${CODE}/a.py:1`,
    /of common.sql/,
    true,
  ],
  [
    both(
      requiring('"acme-providers-common-sql>=2",'),
      write(`${CODE}/a.py`, 'from ..common.sql.version_compat import NEW\n'),
    ),
    'version-compat error',
    `${CODE}/a.py:1`,
    /of common.sql/,
  ],
  [
    both(
      requiring('"acme-providers-common-sql>=2",'),
      write(`${CODE}/a.py`, 'from acme.providers.common.sql.version_compat import NEW, OLD\n'),
    ),
    'version-compat error',
    `${CODE}/a.py:1`,
    /of common.sql/,
  ],
  [
    append('core/acme/models.py', 'from .providers.ftp import a, b\n'),
    'core-imports error',
    'core/acme/models.py:3',
    /imports ftp at module level/,
  ],
  [
    write(`${CODE}/hooks/a.py`, subclass('FtpOperator', 'BaseOperator')),
    'names error',
    `${CODE}/hooks/a.py:3`,
    /operators or transfers/,
  ],
  [
    write(`${CODE}/operators/a.py`, subclass('FtpSensor', 'BaseSensorOperator')),
    'names error',
    `${CODE}/operators/a.py:3`,
    /called sensors/,
  ],
  [
    write(`${CODE}/operators/a.py`, subclass('Upload', 'BaseOperator')),
    'names error',
    `${CODE}/operators/a.py:3`,
    /ends in Operator/,
  ],
  [
    write(`${CODE}/transfers/a.py`, subclass('FtpTokenOperator', 'BaseOperator')),
    'names error',
    `${CODE}/transfers/a.py:3`,
    /<Source>To<Destination>/,
  ],
  [
    write(`${CODE}/hooks/a.py`, 'from .ftp import FtpHook as Base\nclass Secure(Base): ...\n'),
    'names error',
    `${CODE}/hooks/a.py:2`,
    /ends in Hook/,
  ],
  [
    write(`${CODE}/secrets/a.py`, subclass('FtpSecrets', 'BaseSecretsBackend')),
    'names error',
    `${CODE}/secrets/a.py:3`,
    /is a secrets backend.*ends in Backend/,
  ],
  [
    write(`${CODE}/a.py`, 'from tests_common.test_utils.version_compat import NEW\n'),
    'version-compat error',
    `${CODE}/a.py:1`,
    /is a test helper/,
    true,
  ],
  [
    both(append(MANIFEST, LISTED_HOOK), write(`${CODE}/cloud/sensors/a.py`, '')),
    'unlisted-code error',
    `${CODE}/cloud/sensors/a.py`,
    /ftp.cloud.sensors.a is not in .*under sensors/,
  ],
  [append(MANIFEST, LOGO), 'docs error', `${MANIFEST}:12`, /logo .*docs\/integration-logos\/FTP.png does not exist/],
  [
    append(PYPROJECT, '[project.entry-points.host]\ninfo = "acme.providers.ftp.info:info"\n'),
    'listed-code error',
    `${PYPROJECT}:23`,
    /needs the module acme.providers.ftp.info,/,
  ],
  [append(INIT, GUARD.replaceAll('2.10', '3.0')), 'min-airflow error', `${INIT}:4`, /3.0.0.*lower the guard yourself/],
  [write('providers/ftp/docs/index.rst', null), 'docs error', 'providers/ftp/docs/index.rst', /is missing/],
  [write(CHANGELOG, null), 'docs error', CHANGELOG, /is missing/],
  [
    append(MANIFEST, 'integrations:\n- how-to-guide:\n  - /docs/acme-providers-ftp/use.rst\n'),
    'docs error',
    `${MANIFEST}:13`,
    /docs\/use.rst does not exist/,
  ],
  [write(CHANGELOG, Buffer.from('caf\xe9', 'latin1')), 'versions error', `${CHANGELOG}:1`, /not UTF-8/],
].map(([apply, rule, place, message, fixable = false]) => ({ apply, rule, place, message, fixable }));

const ALLOWED = {
  'a reason beside an upper bound': requiring('"paramiko>=3,<4", # 4 drops DSA keys'),
  'one reason above two bounds on a package': requiring(
    `# 4 drops DSA\n"paramiko>=3,<4; os_name=='nt'",\n"paramiko>=2,<4; os_name!='nt'",`,
  ),
  'a bound that waits for the next version': requiring('"acme-providers-common-sql>=2.2.0", # use next version'),
  'an import in an example DAG': write(`${CODE}/example_dags/a.py`, 'import acme.providers.common.sql\n'),
  'a core import for type checkers': append(
    'core/acme/models.py',
    'if TYPE_CHECKING:\n    import acme.providers.ftp\n',
  ),
  'a listed class that is re-exported': both(
    write(`${CODE}/a.py`, 'from .hooks.ftp import FtpHook\n'),
    append(MANIFEST, 'logging: [acme.providers.ftp.a.FtpHook]\n'),
  ),
  "a logo in a sibling's docs": both(
    append(MANIFEST, LOGO),
    write('providers/common/sql/docs/integration-logos/FTP.png', ''),
  ),
  'an unlisted module that the repository calls deprecated': both(
    append(MANIFEST, LISTED_HOOK),
    write(`${CODE}/hooks/old.py`, ''),
    write(
      'scripts/in_container/run_provider_yaml_files_check.py',
      'DEPRECATED_MODULES = [\n    "acme.providers.ftp.hooks.old",\n]\n',
    ),
  ),
  'a well-named secrets backend': write(`${CODE}/secrets/a.py`, subclass('FtpBackend', 'BaseSecretsBackend')),
  'a well-named transfer': write(`${CODE}/transfers/a.py`, subclass('FtpToS3Operator', 'BaseOperator')),
  'an enum that is called an operator': write(
    `${CODE}/a.py`,
    'from enum import Enum\nclass FilterOperator(Enum): ...\n',
  ),
  'classes that inherit from each other': write(`${CODE}/a.py`, 'from .a import B\nclass A(B): ...\nclass B(A): ...\n'),
  'a module in its own encoding': write(
    INIT,
    Buffer.from('# coding: latin-1\n# caf\xe9\n__version__ = "1.10.0"\n', 'latin1'),
  ),
  'old code in a suspended provider': both(replace(MANIFEST, 'ready', 'suspended'), requiring('"paramiko",')),
};

describe('rules', () => {
  const repo = sample();
  const clean = () => {
    repo.git('reset', '--quiet', '--hard');
    repo.git('clean', '-fdq');
    for (const tag of repo.git('tag').split('\n').filter(Boolean)) repo.git('tag', '-d', tag);
  };

  it('finds nothing in a sound tree', async () => {
    expect(await check(repo)).toEqual([]);
  });

  it.each(BREAKS)('$rule: $message', async ({ apply, rule, place, message, fixable }) => {
    clean();
    apply(repo);
    const findings = await check(repo);
    expect(
      findings.map((one) => [`${one.check} ${one.severity}`, [one.file, one.line].filter(Boolean).join(':')]),
    ).toEqual([[rule, place]]);
    expect(findings[0]).toMatchObject({ message: expect.stringMatching(message), fixable });
    if (fixable) expect(await check(repo, { fix: true })).toEqual([]);
  });

  it.each(Object.keys(ALLOWED))('allows %s', async (name) => {
    clean();
    ALLOWED[name](repo);
    expect(await check(repo)).toEqual([]);
  });
});

describe('settings', () => {
  it('switches a rule off for one provider only', async () => {
    const repo = sample('  off:\n    ftp: [docs]\n');
    repo.write({ 'providers/ftp/docs/index.rst': null, 'providers/common/sql/docs/index.rst': null });
    expect((await check(repo)).map(({ file }) => file)).toEqual(['providers/common/sql/docs/index.rst']);
  });

  it('makes a warning of a tolerated subject, and of no other', async () => {
    const repo = sample('  tolerated:\n    names: [Old]\n');
    repo.write({ [`${CODE}/hooks/a.py`]: subclass('Old', 'BaseHook') + subclass('New', 'BaseHook') });
    expect((await check(repo)).map(({ subject, severity }) => `${subject} ${severity}`)).toEqual([
      'Old warning',
      'New error',
    ]);
  });

  it('refuses a rule that does not exist, and a schema that is no JSON', async () => {
    await expect(check(sample('  off:\n    ftp: [doc]\n'))).rejects.toThrow(
      /wavecut.yaml:8: check.off.ftp\[0\] is "doc"/,
    );
    const repo = sample();
    repo.write({ 'provider.yaml.schema.json': '{\n"type": "object",\n}' });
    await expect(check(repo)).rejects.toThrow(/provider.yaml.schema.json:3: is not valid JSON/);
  });
});

describe('--fix', () => {
  it('keeps comments, quotes, line ends and a byte-order mark', async () => {
    const repo = sample();
    const head = repo.read(MANIFEST).replace(/ {2}- [^]*/, '');
    const saved = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
    repo.write({ [MANIFEST]: saved(`${head}  - "1.2.0" # first\n  - 1.10.0\n  - 1.9.0\n`) });
    expect(await check(repo, { fix: true })).toEqual([]);
    expect(readFileSync(repo.path(MANIFEST), 'utf8')).toBe(
      saved(`${head}  - 1.10.0\n  - 1.9.0\n  - "1.2.0" # first\n`),
    );
  });

  it('changes nothing in a dry run', async () => {
    const repo = sample();
    repo.edit(INIT, '1.10.0', '1.9.0');
    const result = await repo.wavecut(['providers', 'check', '--fix', '--dry-run']);
    expect(result.stdout).toContain('+__version__ = "1.10.0"');
    expect([result.status, repo.read(INIT)]).toEqual([1, expect.stringContaining('1.9.0')]);
  });
});

describe('--since', () => {
  const bump = (repo) => {
    repo.edit(MANIFEST, '  - 1.10.0', '  - 1.11.0\n  - 1.10.0');
    for (const file of [PYPROJECT, INIT]) repo.edit(file, '1.10.0', '1.11.0');
  };
  const commitAs = (repo, who) => repo.git('commit', '--quiet', '--all', '--message', 'Change', '--author', who);
  const changes = async (repo, options) =>
    (await check(repo, { since: 'main', ...options })).filter((one) => one.check === 'version-change');
  const branched = (config = '') => {
    const repo = sample(config);
    repo.git('switch', '--quiet', '--create', 'topic');
    return repo;
  };

  it('names who changed a version, and where', async () => {
    const repo = branched('  releaseManagers: [rm@example.org]\n');
    bump(repo);
    expect((await changes(repo))[0].message).toMatch(/^an uncommitted edit changed the version from 1.10.0 to 1.11.0/);
    commitAs(repo, 'Contributor <contributor@example.org>');
    expect(await changes(repo)).toMatchObject([
      {
        file: MANIFEST,
        line: 8,
        severity: 'error',
        message: expect.stringMatching(/^Contributor in [0-9a-f]{10} changed/),
      },
      { file: PYPROJECT, line: 8 },
    ]);
    expect(await changes(repo, { releaseManagers: ['contributor'] })).toEqual([]);
  });

  it("passes a release manager's change, other edits to the same files, and a new provider", async () => {
    const repo = branched('  releaseManagers: [RM@example.org]\n');
    bump(repo);
    commitAs(repo, 'Release Manager <rm@example.org>');
    repo.edit(PYPROJECT, 'paramiko>=3', 'paramiko>=3.1');
    repo.commit('Add ssh', provider('ssh'));
    expect(await changes(repo)).toEqual([]);
  });

  it('names a contributor who raised the bound on a sibling, and none who added one', async () => {
    const raised = async (options) =>
      (await check(repo, { since: 'main', ...options })).filter((one) => one.check === 'bound-change');
    const repo = branched();
    repo.edit(PYPROJECT, '"paramiko>=3",', '"paramiko>=4",\n    "acme-providers-common-sql>=2.0.0",');
    expect(await raised()).toEqual([]);
    repo.git('branch', '--force', 'main', repo.commit('Use SQL'));
    repo.edit(PYPROJECT, /4(",\n.*sql>=)2.0.0/, (_, between) => `5${between}2.1.0`);
    commitAs(repo, 'Contributor <contributor@example.org>');
    expect(await raised()).toMatchObject([
      {
        line: 16,
        message: expect.stringMatching(/^Contributor in .* common.sql from 2.0.0 to 2.1.0.*use next version/),
      },
    ]);
    expect(await raised({ releaseManagers: ['contributor'] })).toEqual([]);
  });

  it('does not blame a branch for what happened on the other since they forked', async () => {
    const repo = branched();
    repo.git('switch', '--quiet', 'main');
    bump(repo);
    repo.commit('Release');
    repo.git('switch', '--quiet', 'topic');
    repo.commit('Work', { [`${CODE}/a.py`]: '' });
    expect(await changes(repo)).toEqual([]);
    repo.git('merge', '--quiet', '--no-commit', 'main');
    expect(await changes(repo)).toEqual([]);
    await expect(changes(repo, { since: 'nowhere' })).rejects.toThrow(/nowhere names no commit/);
  });
});

describe('other repositories', () => {
  it('goes on with the others when a provider cannot be read, even the only one', async () => {
    const repo = sample();
    repo.write({ [MANIFEST]: 'state: on\n', 'providers/common/sql/docs/index.rst': null });
    expect(new Set((await check(repo)).map((one) => one.check))).toEqual(new Set(['docs', 'manifest']));
    repo.write({ 'providers/common/sql/provider.yaml': '[' });
    expect(new Set((await check(repo)).map(({ file }) => file))).toEqual(
      new Set(['providers/common/sql/provider.yaml', MANIFEST]),
    );
  });

  it.each([DEEP_YAML_ERROR, 'hooks: [\n'])('goes on with the others, named or not, after bad YAML', async (text) => {
    const repo = sample();
    repo.write({ [MANIFEST]: repo.read(MANIFEST) + text, 'providers/common/sql/docs/index.rst': null });
    for (const names of [[], ['ftp', 'common.sql']]) {
      expect(await check(repo, { names })).toMatchObject([{ check: 'docs' }, { check: 'manifest', file: MANIFEST }]);
    }
  });

  it('mends the rest when an extra cannot be added', async () => {
    const repo = sample();
    repo.edit(PYPROJECT, '[project.optional-dependencies]', 'dynamic = ["optional-dependencies"]');
    repo.write({ [INIT]: '__version__ = "1.0.0"\nimport acme.providers.common.sql\n' });
    expect(await check(repo, { fix: true })).toMatchObject([{ check: 'imports', fixable: false }]);
    expect(repo.read(INIT)).toContain('"1.10.0"');
  });

  it('checks a uv workspace, and gives a new extra its source', async () => {
    const repo = workspaceRepo();
    expect(await check(repo)).toMatchObject([{ check: 'imports', file: 'packages/app/src/acme_app/__init__.py' }]);
    expect(await check(repo, { fix: true })).toEqual([]);
    expect(repo.read('packages/app/pyproject.toml')).toContain('[tool.uv.sources]\nacme-lib = { workspace = true }');
    expect(await check(workspaceRepo('"acme-lib>=1.0"'))).toEqual([]);
    expect(await check(workspaceRepo('"acme-lib>=3.0"'))).toMatchObject([{ check: 'sibling-bounds' }]);
  });

  it('reads the requirements of the older layout from provider.yaml', async () => {
    const docs = ['index', 'commits', 'installing-providers-from-sources'].map((page) => [
      `docs/apache-airflow-providers-ftp/${page}.rst`,
      '',
    ]);
    const repo = makeRepo({
      'airflow/providers/ftp/provider.yaml':
        'package-name: apache-airflow-providers-ftp\nsource-date-epoch: 1\nversions: [1.0.0]\ndependencies:\n  - paramiko\n',
      'airflow/providers/ftp/__init__.py': 'from airflow.providers.ftp import hooks\n',
      'airflow/providers/ftp/CHANGELOG.rst': '1.0.0\n.....\n',
      'airflow/models.py': 'import airflow.providers.ftp\n',
      ...Object.fromEntries(docs),
    });
    expect(await check(repo)).toMatchObject([{ check: 'core-imports' }, { check: 'lower-bounds', line: 5 }]);
  });
});

describe('the command', () => {
  it('prints JSON and annotations, and fails on errors only', async () => {
    const repo = sample();
    requiring('"paramiko>=3,<4",')(repo);
    const warned = await repo.wavecut(['providers', 'check', '--json']);
    expect([warned.status, warned.json.ok, warned.json.findings.length]).toEqual([0, true, 1]);
    expect((await repo.wavecut(['providers', 'check', '--strict'])).status).toBe(1);
    repo.edit(INIT, '1.10.0', '1.9.0');
    const failed = await repo.wavecut(['providers', 'check', 'ftp'], { env: { GITHUB_ACTIONS: 'true' } });
    expect(failed.status).toBe(1);
    expect(failed.stdout).toContain(`::error file=${INIT},line=2,title=versions::`);
    expect(failed.stdout).toContain('Checked 1 package: 1 error, 1 warning. --fix mends 1 of them.');
  });
});

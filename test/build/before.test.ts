import { expect, it } from 'vitest';
import { ACME_CONFIG, makeRepo, providerFiles } from '../support/repo.js';
import { BACKENDS, built, contents, member, workspace } from './support.js';

const config = (build, head = 'format: 1\n') => ({ 'wavecut.yaml': `${head}build: ${JSON.stringify(build)}\n` });

it('runs commands in a checkout, without secrets, and ships what they make', async () => {
  const before = {
    '*': [['touch', 'src/$HOME']],
    loom: [['sh', '-c', 'git show HEAD:ui/app.ts > src/loom/app.out && env > src/loom/env.out']],
    lom: [],
  };
  const repo = workspace(member('loom', BACKENDS.flit), member('warp', BACKENDS.hatchling), config({ before }), {
    '.gitignore': '*.out\n/dist\n',
    'ui/app.ts': 'compiled',
  });
  const secrets = ['TWINE_PASSWORD', 'SVN_PASSWORD', 'WAVECUT_PASSPHRASE', 'GITHUB_TOKEN', 'UV_PUBLISH_TOKEN'];
  const env = { ...Object.fromEntries(secrets.map((name) => [name, 'hush'])), NODE_ENV: 'kept' };
  const { stderr } = await repo.wavecut(['build', '--jobs', '1'], { env });
  expect(stderr).toContain('names lom, which is no package');

  const all = contents(repo.path('dist'));
  const wheel = all['loom-1.0.0-py2.py3-none-any.whl'];
  expect(wheel['loom/app.out']).toBe('compiled');
  expect(wheel['loom/env.out']).toContain('NODE_ENV=kept');
  expect(wheel['loom/env.out']).not.toContain('=hush');
  expect(all['warp-1.0.0.tar.gz']).toHaveProperty(['warp-1.0.0/src/$HOME']);
  expect(repo.git('status', '--porcelain', '--ignored')).toBe('!! dist/');
});

it('fills the generated assets of a package with a manifest', async () => {
  const static_ = 'src/acme/providers/alpha/static';
  const before = [
    ['mkdir', static_],
    ['cp', 'NOTICE', `${static_}/app.js`],
  ];
  const repo = makeRepo({
    ...providerFiles('alpha'),
    ...config({ before, generatedAssets: { alpha: [static_] } }, ACME_CONFIG),
  });
  for (const files of Object.values(contents(await built(repo)))) {
    expect(Object.keys(files)).toContainEqual(expect.stringContaining('alpha/static/app.js'));
  }
  expect.assertions(2);
});

it('names a command that fails, is missing, or is no list of words', async () => {
  const before = { loom: [['sh', '-c', 'echo no disk; exit 3']], warp: [['no-such-tool']] };
  const repo = workspace(member('loom', BACKENDS.flit), member('warp', BACKENDS.flit), config({ before }));
  expect((await repo.wavecut(['build', '--json'])).json.failures).toMatchObject([
    { message: expect.stringMatching(/failed with status 3.*\nno disk/) },
    { message: expect.stringMatching(/^no-such-tool, of build.before.*could not be started/) },
  ]);
  repo.commit('Write a line', config({ before: ['npm run build'] }));
  expect((await repo.wavecut(['build'])).stderr).toContain('build.before[0] is "npm run build"; expected a list');
});

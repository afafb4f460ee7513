import { expect, it } from 'vitest';
import { wavecut } from '../cli.js';
import { ACME_CONFIG, makeRepo, providerFiles } from '../repo.js';

const outcome = async (args, options) => {
  const { status, stdout, stderr } = await wavecut(args, options);
  return { status, stdout, stderr };
};

it.each(['providers list --json', 'providers list --no-such-flag', 'no-such-command', '--version'])(
  'gives what the real binary gives for %s',
  async (line) => {
    const { root: cwd } = makeRepo({ 'wavecut.yaml': ACME_CONFIG, ...providerFiles('alpha') });
    const real = await outcome(line.split(' '), { cwd, env: { WAVECUT_TEST_COLD: '1' } });
    expect(await outcome(line.split(' '), { cwd })).toEqual(real);
  },
);

it('forgets the secrets, variables and exit code of the run before', async () => {
  expect((await wavecut(['hushed'], { env: { SOME_TOKEN: 'hushed' } })).stderr).toContain('no command "***"');
  expect((await wavecut(['hushed'])).stderr).toContain('no command "hushed"');
  expect((await wavecut(['--version'])).status).toBe(0);
});

import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { load } from 'js-yaml';
import { execute, succeeds } from '../support/cli.js';
import { repoAt, scratchFolder } from '../support/repo.js';

export const workflowOf = (repo, name) => load(repo.read(`.github/workflows/wavecut-${name}.yml`));

// What `npm test` sets for its own run must not steer another npm, and a runner has no git identity.
const UNSET = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^(npm_(package|lifecycle|config_(local_)?prefix)|GIT_(AUTHOR|COMMITTER)|GITHUB_)/.test(name))
    .map((name) => [name, undefined]),
);

/** Runs a job's `run` steps as a runner would, in a new clone, and does by hand what its actions do. */
export async function runJob(
  repo,
  job,
  { env = {}, identity = {}, token = 'the-job-token', artifacts = '', packages = '' } = {},
) {
  const [temp, clone] = [scratchFolder('runner'), repoAt(scratchFolder('workspace'))];
  const context = {
    'github.sha': repo.remote.git('rev-parse', 'HEAD'),
    'github.token': token,
    'runner.temp': temp,
    'inputs.packages': packages,
    'secrets.WAVECUT_INDEX_USERNAME': '',
    'secrets.WAVECUT_INDEX_PASSWORD': '',
  };
  const fill = (text) => text.replace(/\$\{\{ (\S+) \}\}/g, (_, name) => context[name]);
  const files = { GITHUB_PATH: '', GITHUB_OUTPUT: '', GITHUB_STEP_SUMMARY: '' };
  for (const name of Object.keys(files)) writeFileSync((files[name] = path.join(temp, name)), '');
  const read = (name) => readFileSync(files[name], 'utf8');

  for (const { uses = '', with: inputs, run, env: own = {} } of job.steps) {
    if (uses.startsWith('actions/checkout@')) {
      clone.git('clone', '--quiet', repo.remote.root, '.');
      if (inputs.ref) clone.git('switch', '--quiet', '--detach', fill(inputs.ref));
    } else if (uses.includes('-artifact@')) {
      const [here, stored] = [fill(inputs.path), path.join(artifacts, inputs.name)];
      if (uses.includes('upload')) cpSync(here, stored, { recursive: true });
      else cpSync(stored, here, { recursive: true });
    } else if (run) {
      const variables = {
        ...UNSET,
        ...env,
        ...files,
        ...(job.permissions['id-token'] === 'write' && identity),
        ...Object.fromEntries(Object.entries(own).map(([name, value]) => [name, fill(value)])),
        GITHUB_ACTIONS: 'true',
        GITHUB_SERVER_URL: 'http://127.0.0.1',
        RUNNER_TEMP: temp,
        PATH: [...read('GITHUB_PATH').split('\n').filter(Boolean), process.env.PATH].join(path.delimiter),
        npm_config_prefer_offline: 'true',
      };
      await succeeds(execute('bash', ['-e', '-c', run], { cwd: clone.root, env: variables }));
    }
  }
  return { clone, output: read('GITHUB_OUTPUT'), summary: read('GITHUB_STEP_SUMMARY') };
}

// Brings a fresh clone to where `npm start` and `npm test` can run. It may import nothing from node_modules.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { pathWithLinters } from './workflow-linters.js';

const run = (command, ...args) => spawnSync(command, args, { stdio: ['ignore', 2, 2] }).status === 0;
const has = (tool) => spawnSync('sh', ['-c', `command -v ${tool}`]).status === 0;

const testTools = [
  { commands: ['git'], apt: 'git', brew: 'git' },
  { commands: ['gpg'], apt: 'gnupg', brew: 'gnupg' },
  { commands: ['openssl'], apt: 'openssl', brew: 'openssl' },
  { commands: ['python3'], apt: 'python3-venv', brew: 'python' },
  { commands: ['svnmucc'], apt: 'subversion', brew: 'subversion' },
  { commands: ['shasum'], apt: 'perl', brew: 'perl' },
  { commands: ['chromium', 'chromium-browser', 'google-chrome'], apt: 'chromium', brew: 'chromium' },
];
const missingTools = () => testTools.filter((tool) => !tool.commands.some(has));

function installTestTools() {
  if (missingTools().length === 0) return;
  const manager = has('brew') ? 'brew' : 'apt';
  const packages = missingTools().map((tool) => tool[manager]);
  if (manager === 'brew') run('brew', 'install', ...packages);
  else if (has('apt-get')) {
    const apt = [...(process.getuid() === 0 ? [] : ['sudo', '-n']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get'];
    run(...apt, 'update', '-qq');
    run(...apt, 'install', '-qq', '--yes', '--no-install-recommends', ...packages);
  }
  if (missingTools().length === 0) return;
  const install = manager === 'brew' ? 'brew install' : 'sudo apt-get install';
  console.error(`The tests need more tools. Run: ${install} ${packages.join(' ')}`);
  process.exit(1);
}

if (process.argv.includes('--test-tools')) {
  installTestTools();
  pathWithLinters();
}
// `npm ci` builds too, through postprepare. A script named prepare would make npm warn all who install wavecut.
const ready = existsSync('node_modules/.bin/vitest')
  ? run(process.execPath, 'scripts/build.js')
  : run('npm', 'ci', '--include=dev');
process.exit(ready ? 0 : 1);

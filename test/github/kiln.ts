import { monorepo, plain } from '../direct/support.js';
import { startForge } from './forge.js';

export const LOG = 'core/CHANGELOG.md';
export const log = (version, line = 'Fire (#1)') => `# Changes\n\n## ${version}\n\n### Features\n\n- ${line}\n`;

/** kiln-core 1.0.0 and kiln-cli 0.5.0 are released, and GitHub is at hand. */
export async function kiln(settings = {}, files = {}, tags = ['kiln-core/1.0.0', 'kiln-cli/0.5.0']) {
  const config = {
    index: '../index',
    ...settings,
    packages: { folders: ['core', 'cli'], ...settings.packages },
    github: { repository: 'acme/flow', ...settings.github },
  };
  const repo = monorepo({
    'wavecut.yaml': JSON.stringify(config),
    ...plain('core', 'kiln-core', '1.0.0'),
    ...plain('cli', 'kiln-cli', '0.5.0'),
    [LOG]: log('1.0.0'),
    'cli/CHANGELOG.md': log('0.5.0'),
    ...files,
  });
  for (const tag of tags) repo.tag(tag);
  repo.git('push', '--quiet', '--tags', '--set-upstream', 'origin', 'main');
  return { repo, hub: await startForge(repo.remote) };
}

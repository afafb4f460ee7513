import { monorepo, plain } from '../direct/support.js';
import { startRunner, startSigstore, startWarehouse } from './stand-ins.js';

export const FILES = ['kiln_cli-0.6.0', 'kiln_core-1.1.0'].flatMap((stem) => [
  `${stem}-py2.py3-none-any.whl`,
  `${stem}.tar.gz`,
]);
export const NEW_TAGS = ['kiln-cli@0.6.0', 'kiln-core@1.1.0'];

/** Two packages are due, for an index that trusts the job. */
export async function dueInCi({ attests = false, files = {}, config = '', indexKeys = {} } = {}) {
  const sigstore = attests ? await startSigstore() : undefined;
  const [runner, index] = [await startRunner(), await startWarehouse(['kiln-core', 'kiln-cli'], sigstore)];
  const addresses = { simple: `${index.url}/simple/`, upload: `${index.url}/legacy/`, ...indexKeys };
  const repo = monorepo({
    ...plain('core', 'kiln-core', '1.0.0'),
    ...plain('cli', 'kiln-cli', '0.5.0'),
    'wavecut.yaml': `packages: {folders: [core, cli]}\ntags: {package: '{name}@{version}'}\nindex: ${JSON.stringify(addresses)}\n${config}`,
  });
  repo.released({}, 'kiln-core@1.0.0', 'kiln-cli@0.5.0');
  repo.push('Prepare', { ...plain('core', 'kiln-core', '1.1.0'), ...plain('cli', 'kiln-cli', '0.6.0'), ...files });
  const common = { WAVECUT_SIGSTORE_CONFIG: '', ...sigstore?.env };
  return {
    repo,
    runner,
    index,
    sigstore,
    common,
    newTags: () => repo.remoteTags().filter((tag) => NEW_TAGS.includes(tag)),
    release: (job, flags = [], options = {}) =>
      repo.wavecut(['release', '--yes', ...flags], { env: { ...common, ...job }, ...options }),
  };
}

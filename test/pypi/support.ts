import { succeeds } from '../support/cli.js';
import { ACME_CONFIG, makeRepo, providerFiles } from '../support/repo.js';

export const SDIST = 'acme_providers_alpha-1.0.0.tar.gz';
export const WHEEL = 'acme_providers_alpha-1.0.0-py3-none-any.whl';
export const EMPTY_INDEX = '<html><head><title>Simple Index</title></head><body></body></html>';
export const ANY_LOGIN = { TWINE_USERNAME: 'me', TWINE_PASSWORD: 'a-token' };

let built;

/** A repository whose one provider is built, with this index in its config. A test file shares one. */
export async function builtFor(index) {
  if (!built) {
    built = makeRepo({ 'wavecut.yaml': ACME_CONFIG, '.gitignore': '/dist\n', ...providerFiles('alpha') });
    await succeeds(built.wavecut(['build']));
  }
  built.commit('Name the index', { 'wavecut.yaml': `${ACME_CONFIG}index: ${JSON.stringify(index)}\n` });
  return built;
}

export const upload = async (index, env, ...flags) =>
  (await builtFor(index)).wavecut(['upload', '--yes', ...flags], { env });

import type { Config } from '../config/schema.js';
import { InputError } from '../support/errors.js';
import type { Ui } from '../support/ui.js';
import { tokenOfGh } from './access.js';
import type { GitHub } from './github.js';

/** The repository, for something that cannot do without it. `need` is what the token must be allowed to do. */
export async function openGitHub(config: Config, user: string, need: string, ui: Ui): Promise<GitHub> {
  if (config.github.repository === undefined) {
    throw new InputError('no-destination', `${user} needs the repository's name on GitHub; set github.repository`);
  }
  const token = process.env.GITHUB_TOKEN || process.env.GH_TOKEN || (await tokenOfGh(config));
  if (!token) throw new InputError('no-token', `${user} needs a GitHub token; set GITHUB_TOKEN, or run gh auth login`);
  return new (await import('./github.js')).GitHub(config, token, ui, need);
}

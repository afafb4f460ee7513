import type { Project } from '../../packages/project.js';
import { InputError } from '../../support/errors.js';
import { oneLine } from '../wording.js';
import type { Sender } from './eml.js';

const ADDRESS = /^[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+$/;

/** The release manager: as given, or as git knows them. Either part may stay empty, for the mail program to fill. */
export async function senderOf({ git }: Project, given: Partial<Sender> = {}): Promise<Sender> {
  if (given.email !== undefined && !ADDRESS.test(given.email)) {
    const problem = `--from is ${JSON.stringify(given.email)}; expected one mail address, with the name in --name`;
    throw new InputError('bad-address', problem);
  }
  // Without useConfigOnly, git would make an address up from the host's name.
  const identity = await git.attempt(['-c', 'user.useConfigOnly=true', 'var', 'GIT_AUTHOR_IDENT']);
  const [, name = '', email = ''] = /^(.*?) <(.*)>/.exec(identity.stdout.toString()) ?? [];
  return { name: oneLine(given.name ?? name), email: given.email ?? (ADDRESS.test(email) ? email : '') };
}

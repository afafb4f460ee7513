import type { Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { maintenanceBranch, type MaintenanceBranch } from '../../packages/series.js';

/** The maintenance branch that is checked out, or that the current branch was started from. No remote is asked. */
export async function branchInWork(
  { git, config }: Project,
  packages: readonly Package[],
  { baseName, head = 'HEAD' }: { baseName?: string; head?: string },
): Promise<MaintenanceBranch | undefined> {
  const prefix = `refs/remotes/${config.git.remote}/`;
  const format = '--format=%(refname) %(HEAD) %(symref)';
  const refs = (await git.records(['for-each-ref', format, 'refs/heads/', prefix])).map((line) => line.split(/ +/));
  const nameOf = (ref = ''): string => ref.replace(prefix, '').replace('refs/heads/', '');
  const names = refs.map(([ref]) => nameOf(ref));
  const remoteHead = refs.find(([ref]) => ref === `${prefix}HEAD`)?.[1];
  const main =
    config.git.mainBranch ?? (remoteHead ? nameOf(remoteHead) : ['main', 'master'].find((one) => names.includes(one)));
  const current = baseName ?? nameOf(refs.find(([, mark]) => mark === '*')?.[0]);
  if (main === undefined || current === main) return undefined;
  const named = (name: string): MaintenanceBranch | undefined =>
    name === main ? undefined : maintenanceBranch(name, config, packages);
  const mainRef = refs.findLast(([ref]) => nameOf(ref) === main)?.[0];
  if (named(current) || mainRef === undefined || !names.some(named)) return named(current);
  const filters = [`--merged=${head}`, `--no-merged=${mainRef}`, '--sort=-committerdate'];
  const contained = await git.records(['for-each-ref', '--format=%(refname)', ...filters, 'refs/heads/', prefix]);
  return contained.map((ref) => named(nameOf(ref))).find(Boolean);
}

const VERIFY = 'run wavecut verify on the staged folder';

/** Breeze's commands around a provider release that have no counterpart flag for flag. */
const INSTEAD = new Map([
  [
    'update-constraints',
    'put the bound in constraints.limits, run wavecut constraints --install, and push the files yourself',
  ],
  ['constraints-version-check', 'wavecut constraints --dry-run shows which pins would move'],
  ['publish-docs-to-s3', "run wavecut docs publish, and copy the site's folder with aws s3 sync"],
  ['validate-rc-by-pmc', VERIFY],
  ['verify-rc-by-pmc', VERIFY],
]);

/** What to use in place of a command of Breeze, given its words. */
export function insteadOf([topic, name = '']: readonly string[]): string | undefined {
  return topic === 'release-management' ? INSTEAD.get(name) : undefined;
}

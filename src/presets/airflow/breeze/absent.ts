const VERIFY = 'run wavecut verify on the staged folder';
const ISSUE = 'run wavecut vote issue';
const KEEP_BREEZE =
  'wavecut does not release images, the Helm chart or the Python client, so keep using Breeze for this';

/** Breeze's release commands that have no counterpart flag for flag. */
const INSTEAD = new Map([
  [
    'update-constraints',
    'put the bound in constraints.limits, run wavecut constraints --install, and push the files yourself',
  ],
  ['constraints-version-check', 'wavecut constraints --dry-run shows which pins would move'],
  ['publish-docs-to-s3', "run wavecut docs publish, and copy the site's folder with aws s3 sync"],
  ['validate-rc-by-pmc', VERIFY],
  ['verify-rc-by-pmc', VERIFY],
  ['start-rc-process', 'run wavecut prepare apache-airflow, commit and push, then run wavecut cut apache-airflow'],
  ['start-release', 'run wavecut release --date DATE, with the date of the wave that passed its vote'],
  ['create-minor-branch', 'wavecut creates no release branches, so keep using Breeze for this'],
  ['prepare-airflow-tarball', 'wavecut cut apache-airflow builds the source tarball'],
  ['generate-issue-content-core', ISSUE],
  ['generate-issue-content-airflow-ctl', ISSUE],
  ['generate-airflowctl-changelog', 'run wavecut prepare apache-airflow-ctl'],
]);

/** What to use in place of a command of Breeze, given its words. */
export function insteadOf([topic, name = '']: readonly string[]): string | undefined {
  if (topic !== 'release-management') return undefined;
  return INSTEAD.get(name) ?? (/-(?:prod-images|helm-chart|python-client)\b/.test(name) ? KEEP_BREEZE : undefined);
}

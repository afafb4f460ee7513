import { secretVariables } from '../support/secret-variables.js';

// With these, the user's shell would decide a version or what a backend does.
const OVERRIDES = [
  /^(HATCH|SETUPTOOLS_SCM|VCS_VERSIONING|PDM_BUILD|(UV|POETRY)_DYNAMIC_VERSIONING)_/,
  /^GIT_(DIR|INDEX_FILE|WORK_TREE)$/,
];

/** Takes away the variables that a backend or a repository's command must not see. */
export function withheldVariables(): NodeJS.ProcessEnv {
  const names = Object.keys(process.env).filter((name) => OVERRIDES.some((kind) => kind.test(name)));
  return { ...secretVariables(), ...Object.fromEntries(names.map((name) => [name, undefined])) };
}

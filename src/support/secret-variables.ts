import { isIdentityToken } from './secrets.js';

const SECRET_NAMES = [
  /^(TWINE|SVN|UV_PUBLISH|PDM_PUBLISH|POETRY_HTTP_BASIC|ACTIONS_ID_TOKEN)_/i,
  /TOKEN(?!IZ)|PASSWORD|PASSPHRASE|SECRET|CREDENTIAL|(API|PRIVATE|SIGNING|ACCESS)_?KEY|_(PAT|JWT)(_|$)/i,
  // GitLab's holds the job's token. Through GitHub's files, a program would choose what later steps run.
  /^(CI_REPOSITORY_URL|GITHUB_(ENV|PATH|OUTPUT|STATE))$/,
];

/** Takes the secrets out of a child's environment. A GitLab job may give an identity token any name. */
export function secretVariables(spared?: RegExp): NodeJS.ProcessEnv {
  const secrets = Object.entries(process.env).filter(
    ([name, value]) => !spared?.test(name) && (SECRET_NAMES.some((kind) => kind.test(name)) || isIdentityToken(value)),
  );
  return Object.fromEntries(secrets.map(([name]) => [name, undefined]));
}

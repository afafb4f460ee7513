import { error, type Rule } from '../../../lifecycle/check/rule.js';
import { splitName } from '../../../python/module-name.js';
import { groupBy } from '../../../support/collections.js';

const IN_TEST_HELPERS = /^tests(?:_\w+)?\.(?:\w+\.)*?version_compat\b/;

export const versionCompatRule: Rule = function* (pkg, { code, read }) {
  const ownName = `${pkg.module}.version_compat`;
  const own = code.module(ownName);
  for (const { file, imports } of code.modulesOf(pkg)) {
    for (const [line, statement] of groupBy(imports, (one) => one.line)) {
      const owner = statement
        .map(({ name }) => (/\.version_compat(\.|$)/.test(name) ? code.ownerOf(name) : undefined))
        .find((other) => other !== undefined && other !== pkg);
      const helper = statement.map(({ name }) => IN_TEST_HELPERS.exec(name)?.[0]).find(Boolean);
      const theirs = owner ? `${owner.module}.version_compat` : helper;
      if (!theirs) continue;
      const canSwitch =
        file !== own?.file &&
        read(file)?.split('\n')[line - 1]?.includes(`from ${theirs} `) &&
        statement
          .map(({ name }) => splitName(name))
          .every(([from, name]) => from === theirs && own?.names.includes(name));
      const switched = (text: string): string =>
        text
          .split('\n')
          .map((source, index) => (index + 1 === line ? source.replace(`from ${theirs} `, `from ${ownName} `) : source))
          .join('\n');
      const cause = owner
        ? `the version_compat of ${owner.id} is its own, and may change in any release`
        : `${theirs} is a test helper, which users do not have`;
      yield error(file, line, `${cause}; use ${ownName}`, {
        subject: owner?.id ?? theirs,
        ...(canSwitch && { fix: (edits) => edits.update(file, switched) }),
      });
    }
  }
};

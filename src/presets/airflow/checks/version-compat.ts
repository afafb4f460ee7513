import { error, type Rule } from '../../../lifecycle/check/rule.js';
import { splitName } from '../../../python/module-name.js';
import { groupBy } from '../../../support/collections.js';

export const versionCompatRule: Rule = function* (pkg, { code, read }) {
  const ownName = `${pkg.module}.version_compat`;
  const own = code.module(ownName);
  for (const { file, imports } of code.modulesOf(pkg)) {
    for (const [line, statement] of groupBy(imports, (one) => one.line)) {
      const owner = statement
        .map(({ name }) => (/\.version_compat(\.|$)/.test(name) ? code.ownerOf(name) : undefined))
        .find((other) => other !== undefined && other !== pkg);
      if (!owner) continue;
      const theirs = `${owner.module}.version_compat`;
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
      const message = `the version_compat of ${owner.id} is its own, and may change in any release; use ${ownName}`;
      yield error(file, line, message, {
        subject: owner.id,
        ...(canSwitch && { fix: (edits) => edits.update(file, switched) }),
      });
    }
  }
};

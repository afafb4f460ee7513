import path from 'node:path';
import type { Code } from '../../code/code.js';
import type { ModuleFile } from '../../code/module-facts.js';
import { isInside } from '../../git/tree.js';
import { isRetired, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { UNREADABLE_FIX } from '../../python/environment.js';
import { lastPart, moduleName } from '../../python/module-name.js';
import { addExtra, extraNamedAfter, listsExtras } from '../deps/extras.js';
import { undeclaredImports } from '../deps/graph.js';
import { error, warning, type Issue, type Rule } from './rule.js';

export function syntaxIssues(code: Code, pkg: Package | undefined): Issue[] {
  return code
    .modulesOf(pkg)
    .flatMap(({ file, problem }) =>
      problem ? error(file, problem.line, `${problem.message}; ${UNREADABLE_FIX}`) : [],
    );
}

export const importsRule: Rule = function* (pkg, { config, code }) {
  // With no pyproject.toml, the extras are made when the package is built.
  if (!pkg.paths.pyproject) return;
  for (const { file, line, target, when } of undeclaredImports(config, code, pkg)) {
    if (!isRetired(target)) {
      const { id: subject, packageName } = target;
      const extra = extraNamedAfter(pkg, target);
      if (extra) {
        yield warning(file, line, `${subject} is imported, but the extra ${extra} does not install ${packageName}`);
      } else {
        const message = `${subject} is imported, but ${packageName} is neither a requirement nor in an extra; add it`;
        yield error(file, line, message, {
          subject,
          ...(listsExtras(pkg) && { fix: (edits) => addExtra(edits, pkg, target) }),
        });
      }
    } else if (when === 'always') {
      yield warning(
        file,
        line,
        `${target.id} is ${target.state}, and is imported unconditionally; guard or drop the import`,
      );
    }
  }
};

/** Those modules of the core whose text could name a provider. */
export async function coreModules({ config, workTree }: Project, packages: readonly Package[]): Promise<ModuleFile[]> {
  const { coreSources } = config.check;
  const { namespace } = config.packages;
  const words = namespace ? [lastPart(namespace)] : packages.map(({ module }) => lastPart(module));
  const files = (await workTree.list(coreSources)).filter(
    (file) => file.endsWith('.py') && !packages.some(({ dir }) => isInside(file, dir)),
  );
  return [...(await workTree.read(files))].flatMap(([file, bytes]) => {
    const folder = coreSources.find((source) => isInside(file, path.posix.normalize(source).replace(/\/$/, ''))) ?? '.';
    return words.some((word) => bytes.includes(word))
      ? { file, name: moduleName(file, path.posix.dirname(folder)) }
      : [];
  });
}

export function coreImportIssues(code: Code): Issue[] {
  return code
    .importsOf(undefined)
    .filter(({ when }) => when === 'always')
    .map(({ file, line, target }) =>
      error(file, line, `the core imports ${target.id} at module level; import it in the function that needs it`, {
        subject: target.id,
      }),
    );
}

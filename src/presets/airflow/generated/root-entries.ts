import type { Package } from '../../../packages/package.js';
import { compareVersions } from '../../../python/versions.js';
import { compareText, escapeRegExp } from '../../../support/words.js';

/** What Airflow's own distribution asks of a provider, and the comment that says where that came from. */
export interface RootBound {
  version: string;
  marker: string;
  comment: string;
}

export const OWN_VERSION_COMMENT = ' # Set from local provider pyproject.toml';

/** One of the lists of providers that the root's pyproject.toml has between marks. */
interface List {
  block: string;
  /** Where in the block the list is. */
  part?: RegExp;
  /** The lines of one provider. The group is its id, name or folder. */
  entry: (prefix: string) => string;
  write: (pkg: Listed, bound: RootBound) => string;
}

type Listed = Pick<Package, 'id' | 'packageName' | 'dir'>;

const requirement = ({ packageName }: Listed, { version, marker }: RootBound): string =>
  `    "${packageName}>=${version}${marker}"`;

const LISTS: List[] = [
  {
    block: 'airflow optional dependencies',
    part: /^[^]*?(?=^"all" = \[|$(?![^]))/m,
    entry: (prefix) => `"[^"]+" = \\[\\n +"${prefix}([\\w-]+).*\\n\\]\\n`,
    write: (pkg, bound) => `"${pkg.id}" = [\n${requirement(pkg, bound)}${bound.comment}\n]\n`,
  },
  {
    block: 'airflow optional dependencies',
    part: /(?<=^"all" = \[\n)[^]*?(?=^\])/m,
    entry: (prefix) => ` +"${prefix}([\\w-]+).*\\n`,
    write: (pkg, bound) => `${requirement(pkg, bound)},${bound.comment}\n`,
  },
  {
    block: 'mypy paths',
    entry: () => ' +"\\$MYPY_CONFIG_FILE_DIR/[^/]+/(.+)/(?:src|tests)",\\n',
    write: ({ dir }) => ['src', 'tests'].map((folder) => `    "$MYPY_CONFIG_FILE_DIR/${dir}/${folder}",\n`).join(''),
  },
  {
    block: 'provider workspace items',
    entry: (prefix) => `${prefix}([\\w-]+) = .*\\n`,
    write: ({ packageName }) => `${packageName} = { workspace = true }\n`,
  },
  { block: 'provider workspace members', entry: () => ' +"[^/]+/(.+)",\\n', write: ({ dir }) => `    "${dir}",\n` },
];

export function hasProviderLists(text: string): boolean {
  return LISTS.some(({ block }) => blockPattern(block).test(text));
}

/**
 * Gives a provider the entries that it lacks, or with no bound takes them out. Those of others stay as they are,
 * so a tree that has only some of the providers loses none.
 */
export function withRootEntries(text: string, prefix: string, pkg: Listed, bound: RootBound | undefined): string {
  const idOf = (written: string): string => written.replace(/[-/]/g, '.');
  const id = idOf(pkg.id);
  const edit = (lines: string, { entry, write }: List): string => {
    const pattern = new RegExp(`^${entry(escapeRegExp(prefix))}`, 'gm');
    if (!bound) return lines.replace(pattern, (whole, name: string) => (idOf(name) === id ? '' : whole));
    const next = [...lines.matchAll(pattern)].find(([, name = '']) => compareText(idOf(name), id) >= 0);
    if (idOf(next?.[1] ?? '') === id) return lines;
    const at = next?.index ?? lines.length;
    return lines.slice(0, at) + write(pkg, bound) + lines.slice(at);
  };
  return LISTS.reduce(
    (result, list) =>
      result.replace(
        blockPattern(list.block),
        (_, mark: string, block: string) => mark + block.replace(list.part ?? /^[^]*/, (lines) => edit(lines, list)),
      ),
    text,
  );
}

/** Until its first release, a provider's bound is its own version, and rises with it. */
export function withOwnVersion(text: string, { packageName, version }: Package): string {
  const lead = `("${escapeRegExp(packageName)}>=)`;
  const pattern = new RegExp(`${lead}([\\w.]+)(?=.*${escapeRegExp(OWN_VERSION_COMMENT)}$)`, 'gm');
  return text.replace(pattern, (whole, start: string, old: string) =>
    compareVersions(version, old) > 0 ? start + version : whole,
  );
}

function blockPattern(name: string): RegExp {
  return new RegExp(`(# Automatically generated ${name}\\b.*\\n)([^]*?)(?=^ *# End of automatically generated)`, 'm');
}

// A comment, or a string of either length, so that a # inside a string is not taken for a comment.
const TOKEN = /#.*|"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
const SIGNATURE = /^[ \t]*(?:async )?def (?:__init__|[A-Za-z]\w*)\(([^]*?)\)(?: ->.*)?:(?: \.\.\.)?$/gm;
const OPTIONAL_PARAMETER = /(?:^|,)\s*([A-Za-z]\w*)(?::(?:[^=,[\n]|\[[^=\n]*\])+)? ?=/g;
const IMPORT = /^[ \t]*(?:from \S+ )?import (?:\([^)]*\)|.*)/gm;
const IMPORT_BLOCK = /^([ \t]*)(?:from \S+ )?import [^(\n]+(?:\n\1(?:from \S+ )?import [^(\n]+)+$/gm;
const IMPORT_GUARD = /^(?:if .*|else|try|except .*):$/gm;

export function withoutComments(source: string): string {
  return tidy(source.replace(TOKEN, (token) => (token.startsWith('#') ? '' : token)));
}

/** What runs: no comments, and no docstrings. */
export function withoutProse(source: string): string {
  const code = withoutComments(source);
  // A docstring opens the file, or follows a colon that ends a line.
  const isDocstring = (token: string, at: number): boolean =>
    /^("""|''')/.test(token) && (at <= 1 || /:\n[ \t]+r?$/.test(code.slice(Math.max(0, at - 80), at)));
  return tidy(code.replace(TOKEN, (token, at: number) => (isDocstring(token, at) ? '' : token)));
}

/** The public classes, functions and methods that a source defines. */
export function definedNames(source: string): Set<string> {
  return new Set([...source.matchAll(/^[ \t]*(?:class|(?:async )?def) +([A-Za-z]\w*)/gm)].map(([, name = '']) => name));
}

/** Each name that a `from` statement imports. */
export function importsIn(source: string): [from: string, name: string][] {
  return [...source.matchAll(/^[ \t]*from +([\w.]+) +import +(\([^)]*\)|.*)/gm)].flatMap(([, from = '', names = '']) =>
    names.split(',').flatMap((part): [string, string][] => /\w+/.exec(part)?.map((name) => [from, name]) ?? []),
  );
}

/** The parameters with a default that public functions and constructors take. */
export function optionalParameters(code: string): Set<string> {
  const signatures = [...code.matchAll(SIGNATURE)].map(([, list = '']) => list);
  return new Set(signatures.flatMap((list) => [...list.matchAll(OPTIONAL_PARAMETER)].map(([, name = '']) => name)));
}

/** The lines that do more than import a name, or choose between imports. */
export function withoutImports(code: string): string {
  return tidy(code.replace(IMPORT, '').replace(IMPORT_GUARD, ''));
}

/** Each run of imports, in one order. An import that moves to another block still shows. */
export function withImportsSorted(code: string): string {
  const joined = code.replace(IMPORT, (statement) => statement.replace(/\(([^)]*)\)/, joinNames));
  return joined.replace(IMPORT_BLOCK, (block) => block.split('\n').sort().join('\n'));
}

function joinNames(_: string, names: string): string {
  return names.trim().replace(/,$/, '').replace(/\s+/g, ' ');
}

function tidy(source: string): string {
  return source
    .split('\n')
    .map((line) => line.trimEnd())
    .filter(Boolean)
    .join('\n');
}

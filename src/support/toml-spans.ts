import { parseTOML, type AST } from 'toml-eslint-parser';

/** A string value in a TOML file. Start and end enclose its characters as written, less the quotes. */
export interface TomlString {
  keys: (string | number)[];
  value: string;
  start: number;
  end: number;
  line: number;
}

/** Every string value of a valid document, with the positions that edits need. */
export function tomlStrings(text: string): TomlString[] {
  const strings: TomlString[] = [];
  const visitPair = (pair: AST.TOMLKeyValue, keys: TomlString['keys']): void =>
    visit(pair.value, [...keys, ...pair.key.keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value))]);
  const visit = (node: AST.TOMLContentNode, keys: TomlString['keys']): void => {
    if (node.type === 'TOMLArray') node.elements.forEach((element, index) => visit(element, [...keys, index]));
    else if (node.type === 'TOMLInlineTable') for (const pair of node.body) visitPair(pair, keys);
    else if (node.kind === 'string') {
      const quote = node.multiline ? 3 : 1;
      const [start, end] = node.range;
      strings.push({ keys, value: node.value, start: start + quote, end: end - quote, line: node.loc.start.line });
    }
  };
  for (const node of parseTOML(text, { tomlVersion: '1.1' }).body[0].body) {
    if (node.type === 'TOMLKeyValue') visitPair(node, []);
    else for (const pair of node.body) visitPair(pair, node.resolvedKey);
  }
  return strings;
}

/** Whether the string is an entry of `dependencies` or of an extra. */
export function isProjectRequirement({ keys }: TomlString): boolean {
  return keys[0] === 'project' && (keys[1] === 'dependencies' || keys[1] === 'optional-dependencies');
}

export function isProjectVersion({ keys }: TomlString): boolean {
  return keys.length === 2 && keys[0] === 'project' && keys[1] === 'version';
}

export function writtenRequirements(text: string): (TomlString & { isOptional: boolean })[] {
  return tomlStrings(text)
    .filter(isProjectRequirement)
    .map((string) => ({ ...string, isOptional: string.keys[1] !== 'dependencies' }));
}

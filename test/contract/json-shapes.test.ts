import path from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';

const ROOT = path.resolve(import.meta.dirname, '../..');

// Values that joined a released list. They stand on a line of their own, so that the list's line shows any loss.
const LATER_VALUES = ['"hook"', '"inspect"'];

/** A type as JSON shows it: sorted keys, with no names of ours. */
function shapeOf(type, checker, indent = '') {
  if (type.flags & ts.TypeFlags.Boolean) return 'boolean';
  if (type.isUnion()) {
    const members = type.types
      .filter((member) => !(member.flags & ts.TypeFlags.Undefined))
      .map((member) => shapeOf(member, checker, indent));
    const later = members.filter((member) => LATER_VALUES.includes(member)).map((member) => `\n${indent}  | ${member}`);
    const released = [...new Set(members.filter((member) => !LATER_VALUES.includes(member)))]
      .sort()
      .join(' | ')
      .replace(/false \|( .* \|)? true/, 'boolean$1')
      .replace(/ \|$/, '');
    return released + later.join('');
  }
  if (checker.isArrayType(type)) return `[${shapeOf(checker.getTypeArguments(type)[0], checker, indent)}]`;
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return checker.typeToString(type);
  if (type.symbol?.name === 'Date') return 'string';
  const inner = `${indent}  `;
  const keys = type
    .getProperties()
    .map(
      (key) =>
        `${key.name}${key.flags & ts.SymbolFlags.Optional ? '?' : ''}: ${shapeOf(checker.getTypeOfSymbol(key), checker, inner)}`,
    );
  const anyKey = type.getStringIndexType();
  const lines = [...keys.sort(), ...(anyKey ? [`*: ${shapeOf(anyKey, checker, inner)}`] : [])];
  return `{\n${lines.map((line) => `${inner}${line}\n`).join('')}${indent}}`;
}

// --json prints what run() returns, so its type is the promise to scripts. Keys may be added, and never taken away.
it('keeps the JSON of every command', () => {
  const { config } = ts.readConfigFile(path.join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  const program = ts.createProgram(fileNames, options);
  const checker = program.getTypeChecker();
  const commands = fileNames
    .filter((file) => file.startsWith(`${ROOT}/commands/`) && !file.includes('/release-management/'))
    .sort();

  const shapes = commands.map((file) => {
    const run = program
      .getSourceFile(file)
      .statements.find(ts.isClassDeclaration)
      .members.find((member) => member.name?.text === 'run');
    const result = checker.getAwaitedType(checker.getSignatureFromDeclaration(run).getReturnType());
    return `${path.relative(`${ROOT}/commands`, file).slice(0, -3).replace('/', ' ')}: ${shapeOf(result, checker)}\n`;
  });
  return expect(shapes.join('\n')).toMatchFileSnapshot('__snapshots__/json-shapes.txt');
});

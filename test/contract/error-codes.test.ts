// dev-docs/errors.md must have each code of the source, with its exit codes, and no other.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { checkSection } from '../../src/config/sections/check.js';
import { INSPECT_CHECKS } from '../../src/config/sections/inspect.js';
import { RULES } from '../../src/release/rules/index.js';
import { CHECK_NAMES } from '../../src/verify/check-names.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const read = (file) => readFileSync(path.join(ROOT, file), 'utf8');
const nodesOf = (node, found = []) => {
  found.push(node);
  ts.forEachChild(node, (child) => void nodesOf(child, found));
  return found;
};
const nodes = ['src', 'commands']
  .flatMap((folder) => readdirSync(path.join(ROOT, folder), { recursive: true }).map((file) => `${folder}/${file}`))
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) => nodesOf(ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true)));

/** The codes that an expression can be. One that hands on another's code adds none. */
function codesIn(node) {
  if (ts.isStringLiteral(node)) return [node.text];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(codesIn);
  if (/^(\w+\.)?(code|check)$|^name$/.test(node.getText())) return [];
  throw new Error(`${node.getSourceFile().fileName}: write the code ${node.getText()} as a plain string`);
}

/** The values of `key` in each object that also has a message. */
const valuesBesideMessage = (key) =>
  nodes.filter(ts.isObjectLiteralExpression).flatMap(({ properties }) => {
    const named = (name) => properties.find((property) => property.name?.getText() === name);
    return named(key) && named('message') ? codesIn(named(key).initializer ?? named(key).name) : [];
  });

function errorsInSource() {
  const exits = { InputError: 2, fileError: 2, StepError: 1 };
  const exitOf = (node) => exits[node?.heritageClauses?.[0].types[0].getText()];
  for (const node of nodes.filter(ts.isClassDeclaration).filter(exitOf)) {
    const first = node.members.find(ts.isConstructorDeclaration)?.parameters[0].name.getText();
    if ((first ?? 'code') === 'code') exits[node.name.text] = exitOf(node);
  }
  // zod's own word for an issue.
  const listed = valuesBesideMessage('code').filter((code) => code !== 'custom');
  const codes = new Map(listed.map((code) => [code, new Set()]));
  for (const node of nodes.filter((one) => ts.isCallExpression(one) || ts.isNewExpression(one))) {
    const callee = node.expression.getText();
    const exit = callee === 'super' ? exitOf(ts.findAncestor(node, ts.isClassDeclaration)) : exits[callee];
    if (typeof exit !== 'number') continue;
    for (const code of codesIn(node.arguments[0])) codes.set(code, (codes.get(code) ?? new Set()).add(exit));
  }
  // The first of these lends its code to the error that lists them.
  for (const code of ['conflict', 'resolver-failed', 'not-installable']) codes.get(code).add(1);
  return [...codes].map(([code, all]) => `\`${code}\`${all.size > 0 ? ` (${[...all].sort().join(' or ')})` : ''}`);
}

function findingsInSource() {
  const reported = nodes
    .filter((node) => ts.isCallExpression(node) && node.arguments.length >= 3)
    .filter(({ expression }) => /\.(error|warn|attempt)$/.test(expression.getText()))
    .flatMap((node) => codesIn(node.arguments[0]));
  const rules = checkSection.shape.tolerated.unwrap().keyType.options;
  const planned = RULES.map(({ check }) => check);
  const names = new Set([
    ...reported,
    ...valuesBesideMessage('check'),
    ...CHECK_NAMES,
    ...INSPECT_CHECKS,
    ...rules,
    ...planned,
  ]);
  return [...names].map((name) => `\`${name}\``);
}

const [errors, findings] = read('dev-docs/errors.md')
  .split(/^## Findings$/m)
  .map((part) => part.match(/(?<=^- )`[^`]+`( \([^)]+\))?(?=: \S)/gm).sort());

it('explains each error code in dev-docs/errors.md, with its exit code', () => {
  expect(errors).toEqual(errorsInSource().sort());
});

it('explains each name of a finding in dev-docs/errors.md', () => {
  expect(findings).toEqual(findingsInSource().sort());
});

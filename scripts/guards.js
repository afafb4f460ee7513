// Takes out each refusal in some folders in turn, and lists those that no test misses.
// Usage: node scripts/guards.js SOURCE_FOLDER... -- TEST_FOLDER...
import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import ts from 'typescript';

const TESTS_TRIED = 4;
const REFUSAL = /^(?:[\w.]*report\.(?:error|add)|error)$/;
const words = process.argv.slice(2);
const [folders, tests] = [words.slice(0, words.indexOf('--')), words.slice(words.indexOf('--') + 1)];

const copy = mkdtempSync(path.join(tmpdir(), 'wavecut-guards-'));
const borrowed = ['node_modules', '.cache'];
for (const name of readdirSync('.').filter((one) => one !== '.git')) {
  if (borrowed.includes(name)) symlinkSync(path.resolve(name), path.join(copy, name));
  else cpSync(name, path.join(copy, name), { recursive: true });
}
process.chdir(copy);

// A refusal notes that it was reached, and is passed over in the one test that it is switched off for.
const SWITCH = `
import { appendFileSync as noteGuard } from 'node:fs';
function isGuardOn(name) {
  noteGuard(${JSON.stringify(path.join(copy, 'reached'))}, JSON.stringify([name, process.env.GUARD_TEST]) + '\\n');
  return process.env.GUARD_OFF !== name;
}
`;
appendFileSync(
  'test/support/setup.ts',
  `import { beforeEach } from 'vitest';
import { readFileSync as readPlan } from 'node:fs';
beforeEach(({ task }) => {
  const names = [];
  for (let level = task; level; level = level.suite) names.unshift(level.name);
  const test = (process.env.GUARD_TEST = [task.file.name, ...names].join(' '));
  process.env.GUARD_OFF = JSON.parse(readPlan('plan.json', 'utf8'))[test] ?? '';
  return () => void (process.env.GUARD_TEST = process.env.GUARD_OFF = '');
});
`,
);

function addSwitches(file) {
  const source = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
  const names = [];
  const insertions = [];
  const visit = (node) => {
    // What only passes an error on refuses nothing.
    const isThrow = ts.isThrowStatement(node) && !/^(error|cause|thrown)\b/.test(node.expression.getText());
    if (isThrow || (ts.isCallExpression(node) && REFUSAL.test(node.expression.getText()))) {
      const name = `${file}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
      names.push(name);
      const [before, after] = isThrow ? [`{ if (isGuardOn('${name}')) `, '}'] : [`void (isGuardOn('${name}') && `, ')'];
      insertions.push([node.getStart(), before], [node.end, after]);
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  const text = insertions
    .sort(([a], [b]) => b - a)
    .reduce((result, [at, added]) => result.slice(0, at) + added + result.slice(at), source.text);
  if (names.length > 0) writeFileSync(file, text + SWITCH);
  return names;
}

/** Runs all tests, or those of a plan, each with its refusal out. Gives the outcomes, and which test reached what. */
function runTests(plan, known) {
  writeFileSync('plan.json', JSON.stringify(plan ?? {}));
  writeFileSync('reached', '');
  const chosen = Object.keys(plan ?? {}).map((test) => known.get(test));
  const pattern = chosen.map(({ fullName }) => `${fullName.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}$`).join('|');
  const filter = plan ? [...new Set(chosen.map(({ file }) => file)), '-t', pattern] : tests;
  spawnSync('npx', [
    'vitest',
    'run',
    ...filter,
    '--reporter=json',
    '--outputFile=outcome.json',
    '--testTimeout=180000',
  ]);
  const outcomes = JSON.parse(readFileSync('outcome.json', 'utf8')).testResults.flatMap(
    ({ name, assertionResults }) => {
      const file = path.relative(copy, name);
      return assertionResults.map((result) => [`${file} ${result.fullName}`, { ...result, file }]);
    },
  );
  const reached = new Set(readFileSync('reached', 'utf8').split('\n'));
  return { outcomes: new Map(outcomes), hasReached: (guard, test) => reached.has(JSON.stringify([guard, test])) };
}

const files = folders.flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((file) => path.join(folder, file)),
);
const guards = files.filter((file) => file.endsWith('.ts')).flatMap(addSwitches);
spawnSync('npm', ['run', '--silent', 'build'], { stdio: 'inherit' });
const all = runTests();
const passing = [...all.outcomes]
  .filter(([, { status }]) => status === 'passed')
  .sort(([, a], [, b]) => a.duration - b.duration);
console.log(`${passing.length} of ${all.outcomes.size} tests pass with every refusal in place`);
const untried = new Map(
  guards.map((guard) => [
    guard,
    passing
      .map(([test]) => test)
      .filter((test) => all.hasReached(guard, test))
      .slice(0, TESTS_TRIED),
  ]),
);

for (;;) {
  const plan = {};
  for (const [guard, candidates] of untried) {
    const at = candidates.findIndex((test) => !(test in plan));
    if (at !== -1) plan[candidates.splice(at, 1)[0]] = guard;
  }
  if (Object.keys(plan).length === 0) break;
  const { outcomes, hasReached } = runTests(plan, all.outcomes);
  for (const [test, guard] of Object.entries(plan)) {
    if (outcomes.get(test)?.status === 'failed' && hasReached(guard, test)) untried.delete(guard);
  }
}
for (const guard of untried.keys()) console.log(`no test fails without ${guard}`);
console.log(`${guards.length} refusals, of which ${untried.size} survive`);
rmSync(copy, { recursive: true });
process.exitCode = untried.size > 0 ? 1 : 0;

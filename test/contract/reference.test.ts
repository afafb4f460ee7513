// The reference pages and the JSON Schema are written from the code. After a change, run: npx vitest run test/contract -u
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as z from 'zod';
import { configSchema } from '../../src/config/schema.js';

const manifest = JSON.parse(readFileSync(new URL('../../oclif.manifest.json', import.meta.url), 'utf8'));
const commands = Object.values(manifest.commands).sort((a, b) => (a.id < b.id ? -1 : 1));
const jsonSchema = z.toJSONSchema(configSchema, { io: 'input' });

const code = (text) => `\`${text}\``;
const row = (...cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
const nameOf = (command) => command.id.replaceAll(':', ' ');

// Only the direct flow does without a date; test/direct holds that a wave still needs one.
const isRequiredForWave = (command, flag) => flag.required || (command.id === 'release' && flag.name === 'date');

// A flag keeps the line that it was released with; each value that it has gained gets a line of its own.
const GAINED_VALUES = ['apache_airflow', 'apache_airflow_ctl'];
const withGainedValuesApart = (flag) => [
  { ...flag, options: flag.options?.filter((value) => !GAINED_VALUES.includes(value)) },
  ...GAINED_VALUES.filter((value) => flag.options?.includes(value)).map((value) => ({ ...flag, options: [value] })),
];

function usageOf(flag) {
  const names = [
    ...(flag.char ? [`-${flag.char}`] : []),
    ...[flag.name, ...(flag.aliases ?? [])].map((name) => `--${flag.allowNo ? '[no-]' : ''}${name}`),
  ];
  const value =
    flag.type === 'boolean'
      ? ''
      : ` ${flag.options?.join('|') ?? flag.helpValue ?? 'VALUE'}${flag.multiple ? '…' : ''}`;
  return names.join(', ') + value;
}

function flagRow(flag) {
  const notes = [
    flag.required && 'Required.',
    flag.default !== undefined && `Default: ${flag.default}.`,
    flag.env && `Also ${code(flag.env)}.`,
  ];
  return row(code(usageOf(flag)), [flag.summary ?? flag.description, ...notes].filter(Boolean).join(' '));
}

/** Replaces the part of a page below its marker. */
function expectPageToEndWith(page, lines) {
  const file = new URL(`../../dev-docs/${page}`, import.meta.url);
  const [written] = readFileSync(file, 'utf8').split(/(?<=<!-- The rest is written by test\/contract\. -->\n)/);
  return expect(`${written}\n${lines.join('\n').trimEnd()}\n`).toMatchFileSnapshot(file.pathname);
}

it('keeps every command, argument and flag', () => {
  const contract = commands.map((command) => [
    [nameOf(command), ...command.hiddenAliases].join(', '),
    ...Object.values(command.args).map((arg) =>
      `  ${arg.name}${arg.multiple ? '…' : ''}${arg.required ? ' required' : ''} ${arg.options?.join('|') ?? ''}`.trimEnd(),
    ),
    ...Object.values(command.flags)
      .flatMap(withGainedValuesApart)
      .map((flag) =>
        ['  ' + usageOf(flag), isRequiredForWave(command, flag) && 'required', flag.env, flag.default]
          .filter(Boolean)
          .join(' '),
      )
      .sort(),
  ]);
  return expect(`${contract.flat().join('\n')}\n`).toMatchFileSnapshot('__snapshots__/commands.txt');
});

it('gives every command a summary, examples and --json', () => {
  expect(
    commands.filter((command) => !command.summary || !command.examples?.length || !command.flags.json).map(nameOf),
  ).toEqual([]);
});

it('documents every command', () => {
  const sections = commands.flatMap((command) => {
    const flags = Object.values(command.flags);
    const own = flags.filter((flag) => !['GLOBAL', 'SELECTION'].includes(flag.helpGroup));
    const args = Object.values(command.args).map((arg) => {
      const name = `${arg.options?.join('|') ?? arg.name.toUpperCase()}${arg.multiple ? '…' : ''}`;
      return arg.required ? name : `[${name}]`;
    });
    const selects =
      flags.some((flag) => flag.helpGroup === 'SELECTION') && 'Takes the [selection flags](#selecting-providers).';
    const table = own.length > 0 ? [row('Flag', 'Meaning'), row('---', '---'), ...own.map(flagRow), ''] : [];
    return [
      `### ${[nameOf(command), ...args].join(' ')}`,
      '',
      [command.summary, command.description, selects].filter(Boolean).join(' '),
      '',
      ...table,
    ];
  });
  return expectPageToEndWith('commands.md', sections);
});

it('documents every config key', () => {
  const rows = (schema, prefix) =>
    Object.entries(schema.properties).flatMap(([key, value]) => {
      const inner = [value, value.items, ...(value.anyOf ?? [])].find((one) => one?.properties);
      const fallback = JSON.stringify(value.default ?? {}).replace(/^(\{\}|\[\]|"")$/, '');
      const own = value.description ? [row(code(prefix + key), fallback && code(fallback), value.description)] : [];
      if (!inner && !prefix.includes('[]')) expect(own, `${prefix}${key} needs a description`).toHaveLength(1);
      return [...own, ...(inner ? rows(inner, `${prefix}${key}${value.items ? '[]' : ''}.`) : [])];
    });
  return expectPageToEndWith('config.md', [
    row('Key', 'Default', 'Meaning'),
    row('---', '---', '---'),
    ...rows(jsonSchema, ''),
  ]);
});

it('ships the JSON Schema of the config', () =>
  expect(`${JSON.stringify(jsonSchema, null, 2)}\n`).toMatchFileSnapshot('../../wavecut.schema.json'));

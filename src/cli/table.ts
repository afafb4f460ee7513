import { stripVTControlCharacters } from 'node:util';
import type { Project } from '../packages/project.js';
import { paint } from './terminal.js';

/** Columns padded with spaces, so that `grep` and `awk` can read them too. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const width = (cell = ''): number => stripVTControlCharacters(cell).length;
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => width(row[column]))));
  const line = (cells: readonly string[]): string =>
    cells
      .map((cell, column) => cell + ' '.repeat((widths[column] ?? 0) - width(cell)))
      .join('  ')
      .trimEnd();
  return [paint('bold', line(header)), ...rows.map(line)].join('\n');
}

/** The heading over the ids of packages. */
export function firstColumn({ preset, config }: Project): string {
  return preset && config.packages.namespace !== undefined ? 'PROVIDER' : 'PACKAGE';
}

import type { Package } from '../../../packages/package.js';
import { compareText } from '../../../support/words.js';

const BLOCK = /(# START automatically generated volumes\b.*\n)([^]*?)(?=^ *# END automatically generated volumes)/m;

/** The files that mount something of every provider, suspended ones too, into Airflow's test containers. */
const MOUNTS: Record<string, (dir: string) => string> = {
  'scripts/ci/docker-compose/remove-sources.yml': (dir) => `../../../empty:/opt/airflow/${dir}/src`,
  'scripts/ci/docker-compose/tests-sources.yml': (dir) => `../../../${dir}/tests:/opt/airflow/${dir}/tests`,
};

export const VOLUME_FILES = Object.keys(MOUNTS);

/** Gives a provider its line in one of those files, or takes it out. The lines of others stay. */
export function withVolume(text: string, file: string, { dir }: Pick<Package, 'dir'>, isWanted: boolean): string {
  const mount = MOUNTS[file]?.(dir) ?? '';
  const dirOf = (line: string): string => /:\/opt\/airflow\/(\S+)\/(?:src|tests)\b/.exec(line)?.[1] ?? '';
  return text.replace(BLOCK, (whole, mark: string, block: string) => {
    const lines = block.match(/.*\n/g) ?? [];
    if (!isWanted) return mark + lines.filter((line) => dirOf(line) !== dir).join('');
    if (lines.some((line) => dirOf(line) === dir)) return whole;
    const next = lines.findIndex((line) => compareText(dirOf(line), dir) > 0);
    const indent = /^ */.exec(lines[0] ?? ' '.repeat(6))?.[0] ?? '';
    return mark + lines.toSpliced(next < 0 ? lines.length : next, 0, `${indent}- ${mount}\n`).join('');
  });
}

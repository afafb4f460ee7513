import { earliestOfKind, withCandidateLinks } from '../../../build/suffix.js';
import type { Config } from '../../../config/schema.js';

const BOUND = /^\s*"apache-airflow-.*>=/;
const PIN = /^\s*"(apache-airflow-(?:core|task-sdk)).*==/;

/**
 * A pyproject.toml as Airflow has it in a candidate. The sdist holds that file, so this goes by lines as Airflow does,
 * down to the comma that a last entry gains.
 */
export function candidatePyproject(
  pyproject: string,
  suffix: string,
  suffixOf: (name: string) => string | undefined,
  config: Config,
): string {
  const lines = pyproject.split('\n').map((line) => {
    const end = line.includes(' #') ? line.indexOf(' #') : line.length;
    const code = withCandidateLinks(line.slice(0, end), config);
    const pinned = PIN.exec(code.split(';')[0] ?? '')?.[1];
    const added = pinned ? (suffixOf(pinned) ?? suffix) : BOUND.test(code) ? earliestOfKind(suffix) : undefined;
    if (added === undefined || suffix.startsWith('.post')) return code + line.slice(end);
    return (
      (code.includes(';') ? code.replace(';', `${added};`) : code.replace(/[",]*$/, `${added}",`)) + line.slice(end)
    );
  });
  return lines.join('\n');
}

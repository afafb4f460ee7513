import { groupBy } from '../../support/collections.js';
import type { Severity } from '../../support/findings.js';
import { count, someOf } from '../../support/words.js';
import { RAT_EXCLUDES, readExclusions } from '../exclusions.js';
import { CODE_FILE } from '../headers.js';
import { belowTop, type Inspection } from '../inspect.js';
import type { Check } from '../subject.js';

export const checkLicences: Check = async (context) => {
  const { archives, config, report } = context;
  const isStrict = config.verify.licence === 'asf';
  let [licensed, excluded, generated] = [0, 0, 0];

  for (const archive of archives) {
    const inspection = await report.attempt('licence', archive, () => context.inspect(archive));
    if (!inspection) continue;
    if (!isStrict) {
      if (hasFile(archive, inspection, '(LICEN[SC]E|COPYING)[^/]*')) licensed++;
      else report.warn('licence', archive, 'holds no licence file');
      continue;
    }
    for (const name of ['LICENSE', 'NOTICE']) {
      if (!hasFile(archive, inspection, `${name}(\\.(txt|md))?`)) {
        const fix = archive.endsWith('.whl')
          ? 'in its .dist-info/licenses folder; list the file under license-files in pyproject.toml'
          : 'in its top folder; add one';
        report.error('licence', archive, `holds no ${name} ${fix}`);
      }
    }
    // A wheel's files are those of its sdist, which the archive check sees to.
    if (archive.endsWith('.whl')) continue;
    const isExcluded = await readExclusions(context, archive);
    const headerless = inspection.headerless.map(belowTop).filter((file) => !isExcluded(file));
    excluded += inspection.headerless.length - headerless.length;
    generated += inspection.generated.length;
    for (const [severity, files] of groupBy(headerless, (file): Severity =>
      CODE_FILE.test(file) ? 'error' : 'warning',
    )) {
      const fix = `add one, or list the file in ${RAT_EXCLUDES}, by its whole path or as **/NAME`;
      const message = `no licence header in ${someOf(files)}; ${fix}`;
      report.add({ check: 'licence', severity, file: archive, message });
    }
  }
  if (!isStrict) return `a licence file in ${licensed} of ${count(archives.length, 'archive')}`;
  if (archives.every((archive) => archive.endsWith('.whl'))) {
    return 'LICENSE and NOTICE in every archive; no header was looked at, since there are only wheels';
  }
  const leftOut = `left out ${count(excluded + generated, 'file')} with none: ${excluded} excluded by ${RAT_EXCLUDES}, ${generated} generated`;
  return `LICENSE and NOTICE in every archive, and a licence header in the code; ${leftOut}`;
};

function hasFile(archive: string, { members }: Inspection, name: string): boolean {
  const folder = archive.endsWith('.whl') ? '[^/]+\\.dist-info/(licenses/)?' : '[^/]+/';
  const pattern = new RegExp(`^${folder}${name}$`);
  return members.some((member) => pattern.test(member.name) && (member.size > 0 || member.type === 'link'));
}

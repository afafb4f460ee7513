import { error, warning, type Context, type Issue, type Rule } from '../../../lifecycle/check/rule.js';
import { initFileOf, pagesOf } from '../../../packages/package.js';
import { compareVersions, isSameVersion, isVersion, withoutDev } from '../../../python/versions.js';
import { lineAt, replaceRanges } from '../../../support/text.js';
import { yamlLine } from '../../../support/yaml.js';
import { highestMinimum, minimumIn, withMinimum } from '../generated/minimum.js';
import { versionSpans } from '../tree/manifest.js';

/** `everyones` is the least that the repository lets any guard ask for. */
export const minAirflowRule = (everyones: string | undefined): Rule =>
  function* (pkg, context) {
    if (pkg.minCore === undefined) return;
    const required = withoutDev(pkg.minCore);
    const cause = `but the requirement is ${context.config.packages.core}>=${pkg.minCore}`;
    const init = initFileOf(pkg);
    const guard = minimumIn(context.read(init) ?? '');
    const minimum = withoutDev(highestMinimum([required, guard]) ?? required);
    const isAhead = minimum !== required;
    if (isAhead) {
      // Either may be the mistake, and a guard that falls lets the provider load where it cannot work.
      const isMeant = everyones !== undefined && isSameVersion(minimum, everyones);
      const fix = `run wavecut bump-min-airflow ${minimum}${isMeant ? '' : ` ${pkg.id}, or lower the guard yourself`}`;
      const line = disagreement(context, init, required)[0]?.line;
      yield (isMeant ? warning : error)(init, line, `the guard asks for ${minimum}, ${cause}; ${fix}`);
    } else {
      for (const { found, line, fix } of disagreement(context, init, minimum)) {
        const isLower = !isVersion(found) || compareVersions(withoutDev(found), minimum) < 0;
        yield error(init, line, `the guard asks for ${found}, ${cause}; make them agree`, isLower ? { fix } : {});
      }
    }
    const truth = isAhead ? `but the guard asks for ${minimum}` : cause;
    for (const page of pagesOf(pkg)) {
      for (const { found, line, fix } of disagreement(context, page, minimum)) {
        yield warning(page, line, `the minimum is given as ${found}, ${truth}; the next prepare updates it`, { fix });
      }
    }
  };

/** The first wrong version among those that an edit of `prepare` would set, so that both look in the same places. */
function disagreement(
  { read }: Context,
  file: string,
  right: string,
): { found: string; line: number; fix: Issue['fix'] }[] {
  const text = read(file) ?? '';
  const [head = '', ...rest] = withMinimum(text, '\0').split('\0');
  let start = head.length;
  for (const after of rest) {
    const end = after === '' ? text.length : text.indexOf(after, start + 1);
    const found = text.slice(start, end);
    const fix: Issue['fix'] = (edits) => edits.update(file, (current) => withMinimum(current, right));
    if (!isSameVersion(withoutDev(found), right)) {
      return [{ found, line: lineAt(text, start), fix }];
    }
    start = end + after.length;
  }
  return [];
}

export const versionListRule: Rule = function* (pkg, { read, exists }) {
  const { paths, versions } = pkg;
  const file = paths.manifest;
  if (!file) return;
  const init = initFileOf(pkg);
  if (!exists(init)) yield error(init, undefined, 'is missing; add it, with __version__');
  for (const [index, version] of versions.entries()) {
    const above = versions[index - 1];
    if (above === undefined || compareVersions(above, version) > 0) continue;
    const line = yamlLine(read(file) ?? '', ['versions', index]);
    if (compareVersions(above, version) === 0) yield error(file, line, `${version} is listed twice; remove one`);
    else {
      const message = `${version} stands below ${above}; list the versions newest first`;
      yield error(file, line, message, {
        fix: (edits) => edits.update(file, (text) => withVersionsSorted(text, file)),
      });
    }
  }
};

function withVersionsSorted(text: string, file: string): string {
  const items = versionSpans(text, file).map(({ start, end, value = '' }) => {
    // Quotes, and a comment at the end of the line, move with their version.
    const quote = /["']/.test(text.charAt(start - 1)) ? 1 : 0;
    const isOnOwnLine = /(^|\n) *- +$/.test(text.slice(Math.max(0, start - 80), start - quote));
    return { start: start - quote, end: isOnOwnLine ? `${text}\n`.indexOf('\n', end) : end + quote, value };
  });
  const sorted = items.toSorted((a, b) => compareVersions(b.value.trim(), a.value.trim()));
  return replaceRanges(
    text,
    items.map((item, index) => ({ ...item, text: text.slice(sorted[index]?.start, sorted[index]?.end) })),
  );
}

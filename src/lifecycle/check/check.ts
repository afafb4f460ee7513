import { existsSync } from 'node:fs';
import path from 'node:path';
import { Code } from '../../code/code.js';
import type { RuleName } from '../../config/sections/check.js';
import { WorkTree } from '../../git/tree.js';
import { findPackage, loadPackages, selectPackages } from '../../packages/load.js';
import { byPackageName, STATES, type Package } from '../../packages/package.js';
import type { Project } from '../../packages/project.js';
import { packageTagName, Tags } from '../../packages/tags/tags.js';
import { unique } from '../../support/collections.js';
import { Edits } from '../../support/edits.js';
import { InputError } from '../../support/errors.js';
import type { Finding } from '../../support/findings.js';
import { decodeText, readUserFile } from '../../support/text.js';
import type { Ui } from '../../support/ui.js';
import { closest, compareText } from '../../support/words.js';
import { boundChangeIssues } from './bound-change.js';
import { chickenEggRule, lowerBoundsRule, siblingBoundsRule, upperBoundsRule } from './bounds.js';
import { coreImportIssues, coreModules, importsRule, syntaxIssues } from './imports.js';
import { issuesOf, type Context, type Issue, type Rule } from './rule.js';
import { versionChangeIssues } from './version-change.js';
import { versionsRule } from './versions.js';

export interface CheckOptions {
  /** By default every provider, and the core. */
  names?: readonly string[];
  since?: string;
  releaseManagers?: readonly string[];
  fix?: boolean;
  dryRun?: boolean;
}

export interface CheckFinding extends Finding {
  subject?: string;
  fixable: boolean;
}

export interface CheckReport {
  checked: number;
  findings: CheckFinding[];
  /** What `fix` changed, or would change in a dry run. */
  edits: Edits;
}

type Found = Issue & { check: RuleName };

// The code and requirements of a suspended provider are left to age.
const FOR_SUSPENDED: RuleName[] = ['manifest', 'versions', 'docs', 'generated'];

/** Runs every rule. With `fix`, the findings are those that are left afterwards. */
export async function checkProviders(project: Project, options: CheckOptions, ui: Ui): Promise<CheckReport> {
  let { checked, found } = await runRules(project, options, ui, true);
  const edits = new Edits(project.root);
  if (options.fix) {
    for (const { fix } of found) fix?.(edits);
    for (const lastFix of unique(found.map((one) => one.lastFix))) await lastFix?.(edits);
  }
  if (edits.files.length > 0 && !options.dryRun) {
    edits.apply();
    ({ checked, found } = await runRules({ ...project, workTree: new WorkTree(project.git) }, options, ui, false));
  }
  const findings = found.map(({ check, severity, file, line, message, subject, fix, lastFix }): CheckFinding => {
    const isTolerated = subject !== undefined && project.config.check.tolerated[check]?.includes(subject);
    return {
      check,
      severity: isTolerated ? 'warning' : severity,
      file,
      line,
      message,
      subject,
      fixable: (fix ?? lastFix) !== undefined,
    };
  });
  // One statement that imports several names is one finding.
  const distinct = [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()];
  distinct.sort((a, b) => compareText(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0));
  return { checked, findings: distinct, edits };
}

async function runRules(
  project: Project,
  options: CheckOptions,
  ui: Ui,
  isFirstRun: boolean,
): Promise<{ checked: number; found: Found[] }> {
  const { config } = project;
  const { names = [], since } = options;
  const { all, broken } = await loadReadable(project);
  const selected = selectReadable(project, all, names, broken);
  if (broken.length === 0 && isFirstRun) warnOfUnknownIds(project, all, ui);
  const off = new Map(Object.entries(config.check.off));
  const isOn = (rule: RuleName, id = '*'): boolean => !['*', id].some((key) => off.get(key)?.includes(rule));
  const withCore = names.length === 0 && isOn('core-imports');

  const newestTags = selected.map((pkg) => packageTagName(config, pkg, pkg.version));
  const [code, tags] = await Promise.all([
    Code.read(project, all, withCore ? await coreModules(project, all) : []),
    Tags.read(project, newestTags),
  ]);
  const readable = selected.filter((pkg) => yamlIssues(pkg).length === 0);
  const presetRules = (await project.preset?.rules(project, { selected: readable, all, code, isOn }, ui)) ?? [];
  const rules: [RuleName, Rule][] = [
    ...presetRules,
    ['syntax', (pkg) => syntaxIssues(code, pkg)],
    ['versions', versionsRule],
    ['lower-bounds', lowerBoundsRule],
    ['upper-bounds', upperBoundsRule],
    ['sibling-bounds', siblingBoundsRule],
    ['chicken-egg', chickenEggRule],
    ['imports', importsRule],
  ];
  const context = contextOf(project, all, code, tags);
  const found: Found[] = [];
  const add = (check: RuleName, issues: Iterable<Issue>): void => {
    try {
      for (const issue of issues) found.push({ ...issue, check });
    } catch (failure) {
      if (!(failure instanceof InputError)) throw failure;
      add(check, issuesOf(failure));
    }
  };

  add('manifest', broken);
  for (const pkg of selected) {
    const unreadable = yamlIssues(pkg);
    add('manifest', unreadable);
    if (unreadable.length > 0) continue;
    for (const [name, rule] of rules) {
      const applies = pkg.state !== 'suspended' || FOR_SUSPENDED.includes(name);
      if (applies && isOn(name, pkg.id)) add(name, rule(pkg, context));
    }
  }
  if (isOn('syntax')) add('syntax', syntaxIssues(code, undefined));
  add('core-imports', coreImportIssues(code));
  if (since !== undefined) {
    const watched = selected.filter(({ id }) => isOn('version-change', id));
    const managers = [...config.check.releaseManagers, ...(options.releaseManagers ?? [])];
    add('version-change', await versionChangeIssues(project, watched, since, managers));
    const bounded = selected.filter(({ id }) => isOn('bound-change', id));
    add('bound-change', await boundChangeIssues(project, { watched: bounded, all }, since, managers));
  }
  return { checked: selected.length, found };
}

/** A provider whose definition cannot be read is a finding, and the others are still checked. */
async function loadReadable(project: Project, broken: Issue[] = []): Promise<{ all: Package[]; broken: Issue[] }> {
  const { packages } = project.config;
  const exclude = [...packages.exclude, ...broken.map(({ file }) => path.posix.dirname(file))];
  try {
    const all = await loadPackages({ ...project, config: { ...project.config, packages: { ...packages, exclude } } });
    // With every manifest left out, a uv workspace around them would be read in their place.
    const isFallback = !all[0]?.paths.manifest && broken.some(({ file }) => file.endsWith('.yaml'));
    return { all: isFallback ? [] : all, broken };
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    if (failure.code === 'no-providers' && broken.length === 0) throw failure;
    const known = new Set(broken.map(({ file }) => file));
    const more = failure.code === 'no-providers' ? [] : issuesOf(failure).filter(({ file }) => !known.has(file));
    return more.length > 0 ? loadReadable(project, [...broken, ...more]) : { all: [], broken };
  }
}

/** Loading a provider skips the long blocks of its manifest, so an error there shows only now. */
function yamlIssues(pkg: Package): Issue[] {
  try {
    Object.keys(pkg.manifest);
    return [];
  } catch (failure) {
    if (!(failure instanceof InputError)) throw failure;
    return issuesOf(failure);
  }
}

function selectReadable(project: Project, all: Package[], names: readonly string[], broken: Issue[]): Package[] {
  if (broken.length === 0 || names.length === 0) return selectPackages(project, all, { names, states: STATES });
  const named = names.flatMap((name) => {
    try {
      return findPackage(project, all, name);
    } catch {
      // The name may be that of a provider that cannot be read, which is reported.
      return [];
    }
  });
  return all.filter((pkg) => named.includes(pkg));
}

function warnOfUnknownIds({ config }: Project, all: readonly Package[], ui: Ui): void {
  const ids = all.map(({ id }) => id);
  for (const id of Object.keys(config.check.off).filter((key) => key !== '*' && !ids.includes(key))) {
    const guess = closest(id, ids);
    ui.warn(
      `check.off in the config names ${id}, which is no package; ${guess ? `did you mean ${guess}?` : 'remove it'}`,
    );
  }
}

function contextOf({ root, config }: Project, all: readonly Package[], code: Code, tags: Tags): Context {
  const exists = (file: string): boolean => existsSync(path.join(root, file));
  const bytes = (file: string): Buffer | undefined =>
    exists(file) ? readUserFile(path.join(root, file), { shown: file }) : undefined;
  const read = (file: string): string | undefined => {
    const content = bytes(file);
    // A Python file may declare another encoding.
    return content && decodeText(content, file, { lenient: file.endsWith('.py') });
  };
  return {
    config,
    packages: byPackageName(all),
    code,
    isReleased: (pkg) => tags.isReleased(pkg),
    bytes,
    read,
    exists,
  };
}

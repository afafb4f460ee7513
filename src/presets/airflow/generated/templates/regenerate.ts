import type { Code } from '../../../../code/code.js';
import { initFileOf, type Package } from '../../../../packages/package.js';
import type { Project } from '../../../../packages/project.js';
import { unique, valueAt } from '../../../../support/collections.js';
import { fileError, throwInputErrors } from '../../../../support/errors.js';
import type { Ui } from '../../../../support/ui.js';
import { minimumIn } from '../minimum.js';
import { hasRowFor, importedSiblings } from '../siblings.js';
import { TEMPLATES, type Product, type Templates } from './catalogue.js';
import { renderAll, type Job } from './jinja.js';
import { developsWith, harmOf, pyprojectValues } from './pyproject.js';
import { templateValues } from './values.js';

/** Airflow's tools find the generated part of an index by this line. */
const INDEX_MARKER = '.. THE REMAINDER OF THE FILE IS AUTOMATICALLY GENERATED. IT WILL BE OVERWRITTEN AT RELEASE TIME!';

export interface Request {
  project: Project;
  templates: Templates;
  packages: readonly Package[];
  all: readonly Package[];
  /** Without it, each file keeps the siblings that it has. */
  code: Code | undefined;
  /** The text of those files that exist. */
  read: (files: string[]) => Promise<Map<string, string>>;
  /** Whether to take in the pages that may lag between releases. */
  isRelease?: boolean;
  /** A provider that is being deleted, and so is not merely absent from this tree. */
  gone?: string;
}

interface Place {
  pkg: Package;
  file: string;
  /** Its path. */
  template: string;
}

export interface Regenerated {
  files: (Place & { text: string; current: string | undefined })[];
  /** Those that wavecut cannot make rightly. `why` follows "the template". */
  left: (Place & { why: string })[];
}

/** What the repository's templates give for some providers. Suspended ones are left to age. */
export async function regenerate(request: Request, ui: Ui): Promise<Regenerated> {
  const { project, templates, packages, isRelease } = request;
  const active = packages.filter(({ paths, state }) => paths.manifest && paths.pyproject && state !== 'suspended');
  const wanted = active.flatMap((pkg) =>
    templates.products
      .filter(({ isPage, isForReleases }) => (isPage || pkg.state !== 'removed') && (isRelease || !isForReleases))
      .map((product) => ({ pkg, product, file: product.fileOf(pkg), template: `${TEMPLATES}/${product.template}` })),
  );
  const inputs = active.flatMap((pkg) => [initFileOf(pkg), pkg.versionSource.file]);
  const texts = await request.read(unique([...wanted.map(({ file }) => file), ...inputs]));
  const places = wanted.filter(({ pkg, product, file }) => texts.has(file) || isRestored(pkg, product));
  const rendered = places.filter(({ product }) => product.kind !== 'licence');
  const jobs = rendered.map(({ pkg, product }) => jobOf(request, pkg, product, texts));
  const renderings = await renderAll(project.root, templates.texts, jobs, ui);
  const byFile = new Map(jobs.map(({ file }, index) => [file, renderings[index]]));

  const result: Regenerated = { files: [], left: [] };
  const problems = new Map<string, ReturnType<typeof fileError>>();
  const newer = new Set<Package>();
  for (const { product, ...place } of places) {
    const { pkg, file, template } = place;
    const rendering = byFile.get(file) ?? { text: templates.texts[product.template] ?? '' };
    const current = texts.get(file);
    if ('problem' in rendering) {
      const cause = `cannot be rendered for ${pkg.id} (${rendering.problem}); correct it`;
      if (!problems.has(template)) {
        problems.set(template, fileError('bad-template', template, rendering.line ?? 1, cause));
      }
    } else if ('unknown' in rendering) {
      result.left.push({ ...place, why: `needs a value that wavecut does not have (${rendering.unknown})` });
    } else if (!newer.has(pkg)) {
      const text = product.kind === 'index' ? splitIndex(current ?? '')[0] + rendering.text : rendering.text;
      const isChecked = product.kind === 'pyproject' && text !== current;
      const harm = isChecked ? harmOf(pkg, text, project.config.packages.prefix) : undefined;
      if (harm?.isNewer) newer.add(pkg);
      if (harm) result.left.push({ ...place, why: harm.why });
      else result.files.push({ ...place, text, current });
    }
  }
  throwInputErrors([...problems.values()]);
  return result;
}

function isRestored({ pyproject }: Package, { kind }: Product): boolean {
  // Older trees have the licence's template too, and copy it only for the time of a build.
  if (kind === 'licence') return [valueAt(pyproject, ['project', 'license-files'])].flat().includes('LICENSE');
  // These two are partly written by hand.
  return kind !== 'index' && kind !== 'pyproject';
}

function jobOf(request: Request, pkg: Package, product: Product, texts: ReadonlyMap<string, string>): Job {
  const { project, templates } = request;
  const { config } = project;
  const { kind, template } = product;
  const file = product.fileOf(pkg);
  const text = texts.get(file);
  const isListed = kind === 'pyproject' ? developsWith : hasRowFor;
  const imported = importedSiblings({ ...request, config }, pkg, text ?? '', isListed);
  const guard = minimumIn(texts.get(initFileOf(pkg)) ?? '');
  const values = templateValues(pkg, { config, templates, template: templates.texts[template] ?? '', imported, guard });
  const { infoKeys } = templates;
  return {
    file,
    template,
    values: kind === 'pyproject' ? { ...values, ...pyprojectValues(pkg, text ?? '', imported) } : values,
    yaml: kind === 'info' && infoKeys ? { PROVIDER_INFO: [texts.get(pkg.versionSource.file) ?? '', infoKeys] } : {},
    escapes: kind !== 'info' && kind !== 'pyproject',
    trims: kind === 'pyproject',
    lineLength: kind === 'info' || kind === 'init' ? templates.lineLength : undefined,
    current: kind === 'index' ? splitIndex(text ?? '')[1] : text,
  };
}

/** The part written by hand, with the marker, and the generated rest. */
function splitIndex(text: string): [string, string] {
  const marker = [...text.matchAll(/^ *\.\. .*AUTOMATICALLY GENERATED.*\n?/gm)].at(-1);
  if (!marker) return [`${text}\n${INDEX_MARKER}\n`, ''];
  return [`${text.slice(0, marker.index)}${marker[0].trimEnd()}\n`, text.slice(marker.index + marker[0].length)];
}

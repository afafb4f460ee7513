import path from 'node:path';
import type { Tree } from '../../../../git/tree.js';
import { parseJson } from '../../../../lifecycle/json-file.js';
import { initFileOf, type Package } from '../../../../packages/package.js';
import { isRecord, valueAt } from '../../../../support/collections.js';
import { decodeText } from '../../../../support/text.js';
import { parseToml } from '../../../../support/toml.js';
import { breezeMinimum } from '../../breeze/minimum.js';

export const TEMPLATES = 'dev/breeze/src/airflow_breeze/templates';
export const ROOT_PYPROJECT = 'pyproject.toml';
const CONSTANTS = 'dev/breeze/src/airflow_breeze/global_constants.py';
const INFO_SCHEMAS = ['airflow-core/src/airflow', 'airflow'].map((folder) => `${folder}/provider_info.schema.json`);

/** A file that each provider has from a template. */
export interface Product {
  kind: 'info' | 'init' | 'pyproject' | 'conf' | 'licence' | 'index' | 'readme' | 'commits';
  template: string;
  fileOf: (pkg: Package) => string;
  /** Pages follow a removed provider to its end; its other files stay as they are. */
  isPage?: boolean;
  /** It may lag between releases. */
  isForReleases?: boolean;
}

const inDocs = (name: string) => (pkg: Package) => `${pkg.paths.docs}/${name}`;
const ofReleases = { isPage: true, isForReleases: true };

const PRODUCTS: Product[] = [
  { kind: 'pyproject', template: 'pyproject_TEMPLATE.toml.jinja2', fileOf: ({ dir }) => `${dir}/pyproject.toml` },
  {
    kind: 'info',
    template: 'get_provider_info_TEMPLATE.py.jinja2',
    fileOf: ({ paths }) => `${paths.code}/get_provider_info.py`,
  },
  { kind: 'init', template: 'PROVIDER__INIT__PY_TEMPLATE.py.jinja2', fileOf: initFileOf },
  { kind: 'conf', template: 'conf_TEMPLATE.py.jinja2', fileOf: inDocs('conf.py') },
  { kind: 'licence', template: 'PROVIDER_LICENSE.txt', fileOf: ({ dir }) => `${dir}/LICENSE` },
  { kind: 'index', template: 'PROVIDER_INDEX_TEMPLATE.rst.jinja2', fileOf: inDocs('index.rst'), isPage: true },
  { kind: 'readme', template: 'PROVIDER_README_TEMPLATE.rst.jinja2', fileOf: (pkg) => pkg.paths.readme, ...ofReleases },
  { kind: 'commits', template: 'PROVIDER_COMMITS_TEMPLATE.rst.jinja2', fileOf: inDocs('commits.rst'), ...ofReleases },
];

/** A repository's own templates, and what else in it they are filled from. */
export interface Templates {
  /** By name, all in the folder, since one may include another. */
  texts: Record<string, string>;
  products: Product[];
  /** The keys of provider.yaml that Airflow reads when it runs. */
  infoKeys?: string[];
  pythons?: string[];
  /** The least that any provider asks of Airflow. */
  minimum?: string;
  lineLength: number;
  buildRequires: unknown;
}

export async function readTemplates(tree: Tree): Promise<Templates | undefined> {
  const names = (await tree.list([TEMPLATES])).filter((file) => /\.(jinja2|txt)$/.test(file));
  const texts = Object.fromEntries(
    [...(await tree.read(names))].map(([file, bytes]) => [
      path.posix.relative(TEMPLATES, file),
      decodeText(bytes, file),
    ]),
  );
  const products = PRODUCTS.filter(({ template }) => Object.hasOwn(texts, template));
  if (products.length === 0) return undefined;

  const root = parseToml((await tree.readText(ROOT_PYPROJECT)) ?? '', ROOT_PYPROJECT);
  const lineLength = valueAt(root, ['tool', 'black', 'line-length']);
  const [schema] = [...(await tree.read(INFO_SCHEMAS))].map(([file, bytes]) =>
    parseJson(decodeText(bytes, file), file),
  );
  const properties = valueAt(schema, ['properties']);
  const pythons = /^ALLOWED_PYTHON_MAJOR_MINOR_VERSIONS\b[^=\n]*= *\[([^\]]*)\]/m.exec(
    (await tree.readText(CONSTANTS)) ?? '',
  );
  return {
    texts,
    products,
    infoKeys: isRecord(properties) ? Object.keys(properties) : undefined,
    pythons: pythons?.[1]?.replace(/#.*/g, '').match(/\d+\.\d+/g) ?? undefined,
    minimum: await breezeMinimum({ workTree: tree }),
    lineLength: typeof lineLength === 'number' ? lineLength : 88,
    buildRequires: valueAt(root, ['build-system', 'requires']) ?? [],
  };
}

/** The longest plain text that the README's template has for a removed provider. */
export function removalNoticeIn({ texts, products }: Templates): string | undefined {
  const template = texts[products.find(({ kind }) => kind === 'readme')?.template ?? ''] ?? '';
  const block = /\bif PROVIDER_REMOVED\s*-?%\}([^]*?)\{%/.exec(template)?.[1] ?? '';
  const pieces = block.split(/\{\{[^]*?\}\}/).map((piece) => piece.trim());
  return pieces.sort((a, b) => b.length - a.length)[0] || undefined;
}

import { rmSync } from 'node:fs';
import * as pagefind from 'pagefind';
import { StepError } from '../../../support/errors.js';
import { filesUnder } from '../../folders.js';
import type { Output } from '../store/output.js';
import type { Overview } from './overview.js';

const FOLDER = 'pagefind';
// The page has a search dialog of its own.
const UNUSED = /^pagefind-.*(ui|highlight)\./;

/** Lets "bucket" find S3CreateBucketOperator. */
function wordsOf(name: string): string {
  return name.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4').replace(/[._]/g, ' ');
}

function recordsOf({ providers, modules, isPlain }: Overview): pagefind.CustomRecord[] {
  const pages = new Map(providers.map(({ id, version }) => [id, `providers/${id}/${version}/`]));
  const record = (page: string, words: string[], meta: Record<string, string>): pagefind.CustomRecord => ({
    url: `/${page}`,
    content: words.join(' '),
    language: 'en',
    meta,
  });
  return [
    ...providers.map(({ id, name, package_name, description, categories }) =>
      record(pages.get(id) ?? '', [name, id, package_name, description, ...categories.map((one) => one.name)], {
        title: name,
        kind: isPlain ? 'package' : 'provider',
        owner: package_name === name ? '' : package_name,
        summary: description,
      }),
    ),
    ...modules.map((module) => {
      const { name, type, import_path, short_description: summary, provider_id, provider_name: owner } = module;
      const page = `${pages.get(provider_id) ?? ''}#${import_path}`;
      const words = [name, wordsOf(name), owner, summary, ...(module.services ?? [])];
      // A pasted path finds a class, or all that a module or package holds.
      const path = import_path.split('.').map((_, at, parts) => parts.slice(0, at + 1).join('.'));
      return { ...record(page, words, { title: name, kind: type, owner, summary }), filters: { path } };
    }),
  ];
}

/** Indexes every provider and class of the newest versions. */
export async function writeSearchIndex(output: Output, overview: Overview): Promise<void> {
  const check = <Answer extends { errors: string[] }>(answer: Answer): Answer => {
    if (answer.errors.length === 0) return answer;
    throw new StepError('search-failed', `Pagefind could not make the search index: ${answer.errors.join('; ')}`);
  };
  try {
    const { index } = check(await pagefind.createIndex({ forceLanguage: 'en' }));
    if (!index) throw new StepError('search-failed', 'Pagefind did not start; install wavecut again');
    (await Promise.all(recordsOf(overview).map((record) => index.addCustomRecord(record)))).forEach(check);
    const files = check(await index.getFiles()).files.filter((file) => !UNUSED.test(file.path));
    for (const file of files) output.write(`${FOLDER}/${file.path}`, file.content);
    const current = new Set(files.map((file) => file.path));
    for (const file of filesUnder(output.pathOf(FOLDER))) {
      if (!current.has(file)) rmSync(output.pathOf(`${FOLDER}/${file}`));
    }
  } finally {
    await pagefind.close();
  }
}

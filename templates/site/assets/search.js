/* global document, navigator, window */
import { element } from './text.js';

const MOST_RESULTS = 30;
const { root } = document.documentElement.dataset;
const dialog = document.querySelector('#search');
const [input, list, status] = ['input', 'ul', '[role=status]'].map((selector) => dialog.querySelector(selector));
let pagefind;
let searching = Promise.resolve();
let hasFailed = false;

/** Pagefind answers "no results" when a part of its index fails to load, so its requests are watched. */
async function loadPagefind() {
  const { fetch } = window;
  window.fetch = async (...request) => {
    const response = await fetch(...request).catch(() => undefined);
    if (response?.ok) return response;
    hasFailed = true;
    throw new Error(`${request[0]} could not be loaded`);
  };
  const loaded = await import(`${root}pagefind/pagefind.js`);
  await loaded.options({ noWorker: true });
  return loaded;
}

function open() {
  pagefind ??= loadPagefind();
  if (!dialog.open) dialog.showModal();
  input.select();
}

/** The results that have the most of these words come first. */
async function withSomeWords(index, words) {
  const answers = await Promise.all(words.map((word) => index.search(word)));
  const merged = new Map();
  for (const result of answers.flatMap(({ results }) => results)) {
    const { hits = 0, score = 0 } = merged.get(result.id) ?? {};
    merged.set(result.id, { ...result, hits: hits + 1, score: score + result.score });
  }
  return [...merged.values()].sort((a, b) => b.hits - a.hits || b.score - a.score);
}

async function find(query) {
  const index = await pagefind;
  const path = query
    .replace(/^from\s+([\w.]+)\s+import[\s(]+(\w+).*/, '$1.$2')
    .replace(/^import\s+(\w+\.[\w.]+).*/, '$1');
  // A class may be imported from another module than the one that defines it.
  const term = path.replace(/^(?:\w+\.)+(?=[A-Z])/, '');
  let { results } = /^\w+(\.\w+)+$/.test(path) ? await index.search(null, { filters: { path } }) : { results: [] };
  if (results.length === 0) ({ results } = await index.search(term));
  const words = [...new Set(term.split(/[\s.]+/).filter(Boolean))];
  const isPartial = results.length === 0 && words.length > 1;
  if (isPartial) results = await withSomeWords(index, words);
  const found = await Promise.all(results.slice(0, MOST_RESULTS).map((result) => result.data()));
  if (hasFailed) throw new Error('The index is incomplete.');
  const typed = term.toLowerCase();
  const rank = ({ meta, raw_url: page }) => {
    const title = meta.title.toLowerCase();
    return title === typed ? 0 : !page.includes('#') && title.includes(typed) ? 1 : 2;
  };
  return { total: results.length, isPartial, found: found.sort((a, b) => rank(a) - rank(b)) };
}

function resultItem({ raw_url: page, meta }) {
  const link = Object.assign(document.createElement('a'), { href: root + page.slice(1) });
  link.append(
    element('b', '', meta.title),
    element('span', 'pill', meta.kind.replaceAll('_', ' ')),
    element('span', 'owner', meta.owner ?? ''),
    element('span', 'gist', meta.summary ?? ''),
  );
  const item = document.createElement('li');
  item.append(link);
  return item;
}

async function search() {
  const query = input.value.trim();
  try {
    const { total, found, isPartial } = query ? await find(query) : { total: 0, found: [] };
    if (query !== input.value.trim()) return;
    list.replaceChildren(...found.map(resultItem));
    const shown = total > found.length ? `The best ${found.length} of ${total}` : `${total} found`;
    status.textContent =
      query &&
      (total > 0 ? `${isPartial ? 'No result has every word. ' : ''}${shown}` : `Nothing was found for “${query}”.`);
  } catch {
    list.replaceChildren();
    status.textContent = 'The search index could not be loaded. Reload the page to try again.';
  }
}

input.addEventListener('input', () => (searching = search()));

dialog.addEventListener('keydown', async (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    const stops = [input, ...list.querySelectorAll('a')];
    stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
  } else if (event.key === 'Enter' && event.target === input && !event.isComposing) {
    event.preventDefault();
    await searching;
    list.querySelector('a')?.click();
  }
});

dialog.addEventListener('click', (event) => {
  if (event.target === dialog || event.target.closest('a, button')) dialog.close();
});

document.addEventListener('keydown', (event) => {
  if (event.key?.toLowerCase() !== 'k' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  open();
});

for (const button of document.querySelectorAll('[data-search]')) {
  button.addEventListener('click', open);
  if (/Mac|iP/.test(navigator.platform)) button.querySelector('kbd').textContent = '⌘ K';
}

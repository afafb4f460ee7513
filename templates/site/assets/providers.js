/* global document, FormData, URLSearchParams */
import { fillFromAddress, keepInAddress, matcher } from './text.js';

const form = document.querySelector('#filters');
const list = document.querySelector('#providers');
const shown = document.querySelector('#shown');
const cards = [...list.children];
const total = shown.textContent;
const has = (words, wanted) => !wanted || words.split(' ').includes(wanted);

function apply() {
  const chosen = [...new FormData(form)].filter(([, value]) => value);
  const { q = '', service, category, lifecycle, sort } = Object.fromEntries(chosen);
  const matches = matcher(q);
  for (const card of cards) {
    const { text, services, groups, stage } = card.dataset;
    const fits = has(services, service) && has(groups, category) && (!lifecycle || stage === lifecycle);
    card.hidden = !(fits && matches(text));
    // The card leads to that service's classes.
    card.querySelector('a').search = service ? new URLSearchParams({ service }) : '';
  }
  list.append(...(sort ? cards.toSorted((a, b) => b.dataset[sort] - a.dataset[sort]) : cards));
  const amount = cards.filter((card) => !card.hidden).length;
  shown.textContent = amount === cards.length ? total : `${amount} of ${total}`;
  document.querySelector('#nothing').hidden = amount > 0;
  keepInAddress(form);
}

fillFromAddress(form);
form.addEventListener('input', apply);
form.addEventListener('submit', (event) => event.preventDefault());
apply();

/* global document, location, navigator, addEventListener, getSelection, setTimeout */
import { attachBuilder } from './builder.js';
import { attachInstall } from './install.js';
import { element, fillFromAddress, keepInAddress, matcher } from './text.js';

const filter = document.querySelector('#class-filter');
const switcher = document.querySelector('.switcher');

function filterClasses() {
  const matches = matcher(filter.elements.q.value);
  const wanted = filter.elements.kind?.value;
  const service = filter.elements.service?.value;
  const fits = (row) =>
    (!service || row.dataset.services.split(' ').includes(service)) && matches(row.firstElementChild.textContent);
  const kinds = [...document.querySelectorAll('.kind')];
  for (const kind of kinds) {
    const rows = [...kind.querySelectorAll('details')];
    for (const row of rows) row.hidden = !fits(row);
    kind.hidden = (Boolean(wanted) && kind.dataset.kind !== wanted) || rows.every((row) => row.hidden);
  }
  for (const chip of filter.querySelectorAll('.chips input')) {
    const some = kinds.filter((kind) => !chip.value || kind.dataset.kind === chip.value);
    const amount = some.reduce((sum, kind) => sum + kind.querySelectorAll('details:not([hidden])').length, 0);
    chip.nextElementSibling.textContent = amount;
    chip.parentElement.hidden = amount === 0 && chip.value !== '' && !chip.checked;
  }
  document.querySelector('#classes .empty').hidden = kinds.some((kind) => !kind.hidden);
}

function revealTarget() {
  const target = document.querySelector(':target') ?? document.getElementById(location.hash.slice(1));
  if (target?.tagName !== 'DETAILS') return;
  if (target.closest('[hidden]')) {
    filter.reset();
    keepInAddress(filter, location.hash);
    filterClasses();
  }
  target.open = true;
  target.scrollIntoView();
  target.firstElementChild.focus({ preventScroll: true });
}

async function copy(button) {
  const code = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = 'Copied';
  } catch {
    // Without https there is no clipboard, so the text is made ready for the keyboard.
    getSelection().selectAllChildren(code);
    button.textContent = 'Selected';
  }
  setTimeout(() => (button.textContent = 'Copy'), 1500);
}

for (const snippet of document.querySelectorAll('.snippet')) {
  const button = Object.assign(element('button', '', 'Copy'), { type: 'button' });
  button.addEventListener('click', () => copy(button));
  snippet.append(button);
}
document.querySelectorAll('.builder').forEach(attachBuilder);
document.addEventListener('submit', (event) => event.preventDefault());
attachInstall(document.querySelector('#install'));
if (filter) {
  const restore = () => {
    filter.reset();
    fillFromAddress(filter);
    filterClasses();
  };
  filter.addEventListener('input', () => {
    keepInAddress(filter);
    filterClasses();
  });
  addEventListener('popstate', restore);
  if (location.search) restore();
}

switcher?.addEventListener('click', (event) => {
  // The same class or section is shown in the other version.
  const link = event.target.closest('a');
  if (link) link.hash = location.hash;
});
for (const menu of document.querySelectorAll('.menu')) {
  document.addEventListener('click', (event) => (menu.open &&= menu.contains(event.target)));
  document.addEventListener('keydown', (event) => {
    if (event.key !== 'Escape' || !menu.open) return;
    if (menu.contains(event.target)) menu.firstElementChild.focus();
    menu.open = false;
  });
}

addEventListener('hashchange', revealTarget);
revealTarget();

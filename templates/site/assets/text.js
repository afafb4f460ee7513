/* global document, history, location, FormData, URLSearchParams */

/** An element whose content is text, never markup. */
export function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

/** Tests whether a text has every word of a query, in any letter case. */
export function matcher(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

/** Sets a form's fields from the query of the page's address, where they have such a choice. */
export function fillFromAddress(form) {
  for (const [name, value] of new URLSearchParams(location.search)) {
    const field = form.elements.namedItem(name);
    if (field && (!field.options || [...field.options].some((option) => option.value === value))) field.value = value;
  }
}

/** Puts a form's choices into the page's address, for links, reloads and the back button. */
export function keepInAddress(form, hash = '') {
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value)).toString();
  history.replaceState(null, '', location.pathname + (query && `?${query}`) + hash);
}

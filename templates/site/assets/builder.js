import { connectionUri, connectionVariable } from './connection.js';

const labelOf = (field) => field.labels[0].firstChild.firstChild.textContent.trim();

/** Keeps each number's digits, which JavaScript would round beyond 15 or so. */
function parseExactly(text, label) {
  let isRounded = false;
  const exact = (_, value, context) => {
    if (typeof value !== 'number') return value;
    if (JSON.rawJSON) return JSON.rawJSON(context.source);
    isRounded ||= Math.abs(value) > Number.MAX_SAFE_INTEGER;
    return value;
  };
  let parsed;
  try {
    parsed = JSON.parse(text, exact);
  } catch {
    throw new Error(`${label} is not valid JSON.`);
  }
  if (isRounded) throw new Error(`${label} has a number that this browser would round. Use a newer browser.`);
  return parsed;
}

function valueOf(field) {
  if (!field.validity.valid) throw new Error(`${labelOf(field)}: ${field.validationMessage}`);
  const { input } = field.dataset;
  if (field.name === 'host') return field.value.trim();
  if (field.value === '' || input === 'text' || input === 'password') return field.value;
  if ((input === 'integer' || input === 'number') && !/^-?[1-9]\d{15}/.test(field.value)) return Number(field.value);
  return parseExactly(field.value, labelOf(field));
}

function readForm(form) {
  // The type is not on the form, where a field called "dataset" would hide it.
  const idField = form.querySelector('[data-id]');
  const id = idField.value.trim();
  const connection = { conn_type: idField.dataset.type };
  const custom = {};
  for (const field of form.querySelectorAll('[data-input]')) {
    const value = valueOf(field);
    if (value !== '') ('extra' in field.dataset ? custom : connection)[field.name] = value;
  }
  const { extra: typed = {}, ...rest } = connection;
  if (typed?.constructor !== Object) throw new Error('Extra must be a JSON object, such as {"key": "value"}.');
  const extra = { ...typed, ...custom };
  return { id, connection: Object.keys(extra).length > 0 ? { ...rest, extra } : rest };
}

export function attachBuilder(form) {
  const alert = form.querySelector('[role=alert]');
  const update = () => {
    let results = {};
    try {
      const { id, connection } = readForm(form);
      const json = JSON.stringify(connection, null, 2);
      results = { uri: connectionUri(connection), json };
      if (!/^\w+$/.test(id))
        throw new Error('For a variable, the connection id needs letters, digits and underscores.');
      results.variable = connectionVariable(id, connection);
      alert.textContent = '';
    } catch (error) {
      alert.textContent = error.message;
    }
    alert.hidden = alert.textContent === '';
    for (const code of form.querySelectorAll('[data-result]')) {
      code.textContent = results[code.dataset.result] ?? '';
      code.nextElementSibling.hidden = code.textContent === '';
    }
  };
  form.addEventListener('input', update);
  update();
}

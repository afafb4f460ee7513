/* global FormData */

export function installCommand({ tool, name, extras, version }) {
  const requirement = name + (extras.length > 0 ? `[${extras.join(',')}]` : '') + (version ? `==${version}` : '');
  // zsh reads brackets as a pattern, cmd knows only double quotes, and in those bash expands an epoch's "!".
  const quote = requirement.includes('!') ? "'" : extras.length > 0 ? '"' : '';
  return `${tool} ${quote}${requirement}${quote}`;
}

export function attachInstall(form) {
  const update = () => {
    const data = new FormData(form);
    const [extras, version] = [data.getAll('extra'), data.get('version')];
    const { name, version: shown } = form.dataset;
    form.querySelector('code').textContent = installCommand({ tool: data.get('tool'), name, extras, version });
    const isOther = Boolean(version) && version !== shown;
    form.querySelector('[data-other-version]').hidden = !isOther;
    for (const badge of form.closest('.masthead').querySelectorAll('.badge')) badge.hidden = isOther;
    if (!form.elements.extra) return;
    form.querySelector('summary b').textContent = extras.length || 'none';
    form.querySelector('p').hidden = extras.length === 0 || !isOther;
  };
  form.addEventListener('input', update);
  update();
}

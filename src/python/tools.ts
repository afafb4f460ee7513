/** The Python tools that wavecut fetches on first use. */
export const TOOLS = {
  black: 'black==26.1.0',
  emailValidator: 'email-validator==2.3.0',
  griffe: 'griffe==2.4.1',
  jinja: 'jinja2==3.1.6',
  pypiAttestations: 'pypi-attestations==0.0.31',
  pyYaml: 'pyyaml==6.0.3',
  scriv: 'scriv==1.8.2',
  sphinx: 'sphinx==9.0.4',
  tomli: 'tomli==2.2.1',
  towncrier: 'towncrier==25.8.0',
  troveClassifiers: 'trove-classifiers==2026.9.21.13',
  twine: 'twine==7.0.0',
  uv: 'uv==0.13.15',
} as const;

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseManifestHead } from '../../src/presets/airflow/tree/head.js';
import { parseYaml } from '../../src/support/yaml.js';

const KEYS = ['state', 'versions', 'description'];
const long = '  - some: entry\n'.repeat(20);
const blocks = [
  '# A comment\n',
  'state: ready\n',
  'state: *shared\n',
  'versions:\n  - 1.10.0\n  - 1.9.0\n\n# About the next key\n',
  'versions:\n  - 1.10\n  # Withdrawn\n  - 0.1.0b1\n',
  'versions:\n- 2.0.0\n',
  `description: |\n${long}`,
  `hooks:\n${long}`,
  `operators:\n${long}  - &shared removed\n`,
];

it('gives the same keys as a parse of the whole, or leaves the file to that', () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...blocks), { minLength: 1, maxLength: 5 }), (chosen) => {
      const text = chosen.join('');
      const head = parseManifestHead(text, KEYS);
      fc.pre(head !== undefined);
      const whole = parseYaml(text, 'provider.yaml');
      for (const key of KEYS) expect(head[key]).toEqual(whole[key]);
    }),
    { seed: 12, numRuns: 300 },
  );
});

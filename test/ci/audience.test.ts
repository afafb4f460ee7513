import { expect, it, vi } from 'vitest';
import { TrustedPublisher } from '../../src/pypi/trusted/publisher.js';

// The rule spares loopback servers, so the index's answer is faked and nothing is sent.
vi.mock('../../src/pypi/trusted/ask.js', () => ({
  askJson: () => Promise.resolve({ status: 200, json: { audience: 'pypi' }, sentAtMs: 0 }),
}));

it("opens no publisher for another index that names PyPI's audience", async () => {
  const identity = { isRenewable: true, check: vi.fn(), token: vi.fn() };
  const open = (isPypi) => TrustedPublisher.open(identity, { url: 'https://index.invalid/', isPypi }, {}, {});
  await expect(open(false)).rejects.toThrow('meant for pypi');
  await expect(open(true)).resolves.toBeInstanceOf(TrustedPublisher);
});

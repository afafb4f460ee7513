import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { attemptQuickly } from '../../src/support/launcher.js';

const text = fc.string({
  unit: fc.oneof(fc.constantFrom(...'\'"\\$`\n;&|*%-! \u0081\u0088'), fc.string({ unit: 'grapheme' })),
});
const printed = async (...call) => (await attemptQuickly(...call)).stdout.toString();

it('passes every argument and input on as it is', () =>
  fc.assert(
    fc.asyncProperty(fc.array(text, { minLength: 1 }), text, async (args, input) => {
      expect(await printed('env', ['printf', '%s\\0', ...args])).toBe(args.map((word) => `${word}\0`).join(''));
      expect(await printed('cat', [], { input })).toBe(input);
    }),
  ));

it.each(['a\0b', 'long'.repeat(100_000), Buffer.from('bytes')])(
  'takes input that a shell cannot (%#)',
  async (input) => {
    expect(await printed('cat', [], { input })).toBe(input.toString());
  },
);

it('keeps the output and status of calls apart that run side by side', async () => {
  const script = 'head -c 300000 /dev/zero; printf $0 >&2; exit $0';
  const statuses = Array.from({ length: 20 }, (_, status) => status);
  const results = await Promise.all(statuses.map((status) => attemptQuickly('sh', ['-c', script, String(status)])));
  expect(results.map(({ status, stdout, stderr }) => [status, stdout.length, stderr])).toEqual(
    statuses.map((status) => [status, 300_000, String(status)]),
  );
});

it('starts programs from one shell, until the environment changes', async () => {
  const probe = (env) => printed('sh', ['-c', 'echo $PPID $COLOUR'], { env });
  const first = await probe({ COLOUR: 'red' });
  expect(await probe({ COLOUR: 'red' })).toBe(first);
  expect(first).not.toBe(`${process.pid} red\n`);
  expect(await probe()).toMatch(/^\d+\n$/);
  vi.stubEnv('COLOUR', 'blue');
  expect(await probe()).toMatch(/ blue\n$/);
  vi.unstubAllEnvs();
});

it('names a missing program', async () => {
  await expect(attemptQuickly('no-such-program', [])).rejects.toMatchObject({ code: 'tool-missing' });
});

it('fails the call whose shell is killed, and starts another for the next', async () => {
  expect(await attemptQuickly('sh', ['-c', 'kill -9 $PPID'])).toMatchObject({ ok: false, status: null });
  expect(await printed('echo', ['again'])).toBe('again\n');
});

import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll, expect, it, vi } from 'vitest';
import { TerminalUi } from '../../src/cli/terminal-ui.js';

const prompts = vi.hoisted(() => ({ open: 0, most: 0 }));
vi.mock('@clack/prompts', () => ({
  password: async ({ message }) => {
    prompts.most = Math.max(prompts.most, ++prompts.open);
    await new Promise((resolve) => setTimeout(resolve, 50));
    prompts.open--;
    return `secret for ${message}`;
  },
}));
// The worker goes on to other test files.
afterAll(() => vi.doUnmock('@clack/prompts'));

it('never has two questions for a secret open', async () => {
  const ui = new TerminalUi(true);
  await ui.askSecret('the first');
  const first = ui.askSecret('one');
  await nextTurn();
  expect(await Promise.all([first, ui.askSecret('two')])).toEqual(['secret for one', 'secret for two']);
  expect(prompts.most).toBe(1);
});

it('lets the other lanes end before it reports that one has failed', async () => {
  let hasEnded = false;
  const slow = { title: 'slow', run: async () => (hasEnded = await nextTurn(true)) };
  const failing = { title: 'failing', run: () => Promise.reject(new Error('No room')) };
  await expect(new TerminalUi(false).runTasks([failing], [slow])).rejects.toThrow('No room');
  expect(hasEnded).toBe(true);
});

import { on } from 'node:events';
import { emitKeypressEvents, type Key } from 'node:readline';

/** Until this is called, the terminal would echo a key that is pressed at once. */
export function stopEcho(): void {
  process.stdin.setRawMode(true);
}

/** The keys that are pressed, each at once and without Enter, by names such as "f", "return" and "left". */
export async function* pressedKeys(): AsyncGenerator<string> {
  const { stdin } = process;
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).resume();
  try {
    for await (const [, key] of on(stdin, 'keypress', { close: ['end'] }) as AsyncIterable<[string, Key]>) {
      // In raw mode these two do not stop the program by themselves.
      if (key.ctrl && (key.name === 'c' || key.name === 'd')) return;
      if (!key.ctrl && !key.meta) yield key.name ?? key.sequence ?? '';
    }
  } finally {
    stdin.setRawMode(false).pause();
  }
}

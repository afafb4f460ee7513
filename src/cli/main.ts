import { Config, flush, handle, run, settings } from '@oclif/core';
import { messageOf, systemCodeOf } from '../support/errors.js';
import { closest } from '../support/words.js';

// The commands are compiled already; looking for TypeScript sources only costs start-up time.
settings.enableAutoTranspile = false;
// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: Error) => {
  if (systemCodeOf(error) !== 'EPIPE') throw error;
});

// What other release tools call these commands.
const SYNONYMS = new Map(Object.entries({ publish: 'release', bump: 'prepare', version: 'prepare', plan: 'status' }));

export async function main(): Promise<void> {
  const words = process.argv.slice(2);
  const topic = words.findIndex((word) => !['help', '--help', '-h'].includes(word));
  if (words[topic]) words[topic] = words[topic].replace(/^packages(?=:|$)/, 'providers');
  const config = await Config.load(new URL('../../..', import.meta.url).href);
  try {
    await run(words, config);
    await flush();
  } catch (error) {
    const unknown = /^command (.*) not found/i.exec(messageOf(error))?.[1];
    if (unknown === undefined) await handle(error as Error);
    else await reportUnknownCommand(unknown, words, config);
  }
}

/** Every other error is a command's own to report. */
async function reportUnknownCommand(id: string, words: readonly string[], config: Config): Promise<void> {
  const { TerminalUi } = await import('./terminal-ui.js');
  const typed = id.split(':');
  const known = config.commandIDs.map((other) => other.replaceAll(':', '.'));
  const guess =
    SYNONYMS.get(id.replace(/:.*/, '')) ??
    closest(typed.slice(0, 2).join('.'), known) ??
    closest(typed[0] ?? '', known);
  const { insteadOf } = await import('../presets/index.js');
  const usual = insteadOf(typed) ?? (guess ? `did you mean ${guess.replaceAll('.', ' ')}?` : 'see wavecut --help');
  const message = `there is no command "${typed.join(' ')}"; ${id.startsWith('-') ? 'put flags after the command' : usual}`;
  const error = { code: 'usage', message };
  new TerminalUi(false).error(error);
  if (words.includes('--json')) console.log(JSON.stringify({ error }));
  process.exitCode = 2;
}

import { styleText } from 'node:util';
import { maskSecrets } from '../support/secrets.js';

type Style = Parameters<typeof styleText>[0];

export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

/** Text that is safe to print: no secrets, and no control characters but our own colours. */
export function printable(text: string): string {
  // eslint-disable-next-line no-control-regex
  return maskSecrets(text).replace(/(?!\x1b\[(?:1|2|22|3\d)m)[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, '\ufffd');
}

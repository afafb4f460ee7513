import type { Git } from './git.js';

export interface TagText {
  /** The name under which it was made, which a ref need not keep. */
  name: string;
  message: string;
  /** The armored signature, and the bytes that it is of. */
  signed?: { payload: Buffer; signature: string };
}

const SIGNATURE_START = /^-----BEGIN (PGP SIGNATURE|PGP MESSAGE|SSH SIGNATURE|SIGNED MESSAGE)-----$/gm;

/** What annotated tags say. A lightweight one says nothing. */
export async function readTagTexts(git: Git, tags: readonly { object: string }[]): Promise<(TagText | undefined)[]> {
  const objects = await git.readObjects(tags.map(({ object }) => object));
  return objects.map((object) => {
    if (object?.type !== 'tag') return undefined;
    const { content } = object;
    // As in git, the last such line starts the signature.
    const start = [...content.toString('latin1').matchAll(SIGNATURE_START)].at(-1)?.index;
    const payload = content.subarray(0, start);
    const [head = '', ...paragraphs] = payload.toString().split('\n\n');
    return {
      name: /^tag (.*)$/m.exec(head)?.[1] ?? '',
      message: paragraphs.join('\n\n'),
      signed: start === undefined ? undefined : { payload, signature: content.toString('utf8', start) },
    };
  });
}

import { isRecord } from '../../../support/collections.js';
import { parseYaml } from '../../../support/yaml.js';

const LONG_BLOCK = 200;
const PLAIN_VERSIONS = /^versions:\n((?: {2}- \d+\.\d+\.\d+\n)+)(?:#.*\n|\n)*$/;

/**
 * Some keys of a provider.yaml, in a fraction of the time that the whole takes: the long blocks of other keys are
 * not parsed, and neither is a plain list of versions. Where this gives `undefined`, parse the whole.
 */
export function parseManifestHead(text: string, keys: readonly string[]): unknown {
  let versions: string[] | undefined;
  const blocks = text.split(/^(?=[^\s#-])/m).map((block) => {
    const key = /^([\w-]+):\n/.exec(block)?.[1];
    const list = PLAIN_VERSIONS.exec(block)?.[1];
    if (list !== undefined) versions = list.match(/[\d.]+/g) ?? [];
    const isLeftOut = key !== undefined && block.length > LONG_BLOCK && !keys.includes(key);
    return isLeftOut || list !== undefined ? `${key ?? ''}: []\n` : block;
  });
  try {
    const head = parseYaml(blocks.join('').replace(/^(#.*\n)+/, ''), '');
    return isRecord(head) ? { ...head, ...(versions && { versions }) } : undefined;
  } catch {
    return undefined;
  }
}

import * as yaml from 'js-yaml';
import { startsWith } from './collections.js';
import { fileError } from './errors.js';
import { lineAt } from './text.js';

const MAX_DEPTH = 64;
const MAX_ALIASES = 200;
const MAX_INDENTED_LINES = 50;
const INDENT = ' '.repeat(2 * MAX_DEPTH);

// No floats and no dates: `1.10` is a version, and must not become 1.1.
const SCHEMA = yaml.FAILSAFE_SCHEMA.withTags(yaml.nullCoreTag, yaml.boolCoreTag, yaml.intCoreTag, yaml.mergeTag);

export interface YamlOptions {
  /** Keep numbers, booleans and null as the text that was written. */
  allText?: boolean;
}

/** Parses YAML, or JSON. An empty document is `undefined`. */
export function parseYaml(text: string, file: string, options: YamlOptions = {}): unknown {
  let documents: unknown[];
  try {
    const { events, source } = parseEvents(text);
    const schema = options.allText ? yaml.FAILSAFE_SCHEMA : SCHEMA;
    documents = yaml.constructFromEvents(events, { source, schema, maxAliases: MAX_ALIASES });
  } catch (error) {
    if (!(error instanceof yaml.YAMLException)) throw error;
    const line = error.mark && error.mark.line + 1;
    const advice = quotingAdvice(text.split('\n')[(line ?? 0) - 1] ?? '');
    throw fileError('bad-yaml', file, line, `is not valid YAML (${error.reason}); ${advice ?? 'correct it there'}`);
  }
  const filled = documents.filter((document) => document !== null && document !== '');
  if (filled.length > 1) {
    throw fileError('bad-yaml', file, undefined, 'holds several documents; remove the extra "---"');
  }
  return filled[0];
}

/** For a line whose value is meant as text, but starts with a character that is markup in YAML. */
export function quotingAdvice(line: string): string | undefined {
  const value = /^\s*(?:- +|[\w.-]+: +)+((?:\{\w+\}|[*@%`]).*?)(?:\s+#.*)?\s*$/.exec(line)?.[1];
  return value && `a value that starts with ${value.charAt(0)} needs quotes, so write ${JSON.stringify(value)}`;
}

/** Where a value is written. For a scalar, start and end enclose its characters, less any quotes. */
export interface YamlSpan {
  keys: (string | number)[];
  keyStart: number;
  start: number;
  end: number;
  /** The text of a scalar. */
  value?: string;
}

/** Every value of a valid document, in the order written. */
export function yamlSpans(text: string): YamlSpan[] {
  const { EVENT_ID } = yaml;
  const spans: YamlSpan[] = [];
  const open: { keys: YamlSpan['keys']; isMapping: boolean; index: number; key?: { name: string; at: number } }[] = [];
  const { events, source, offsetInText } = parseEvents(text);
  for (const event of events) {
    if (event.type === EVENT_ID.DOCUMENT) continue;
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const parent = open.at(-1);
    const scalar = event.type === EVENT_ID.SCALAR ? event : undefined;
    const value = scalar && yaml.getScalarValue(source, scalar);
    const start = offsetInText(scalar?.valueStart ?? ('start' in event ? event.start : event.anchorStart));
    let keys: YamlSpan['keys'] = [];
    if (parent?.isMapping && !parent.key) parent.key = { name: value ?? '', at: start };
    else {
      if (parent) keys = [...parent.keys, parent.key?.name ?? parent.index++];
      spans.push({
        keys,
        keyStart: parent?.key?.at ?? start,
        start,
        end: scalar ? offsetInText(scalar.valueEnd) : start,
        value,
      });
      if (parent) parent.key = undefined;
    }
    if ('start' in event) open.push({ keys, isMapping: event.type === EVENT_ID.MAPPING, index: 0 });
  }
  return spans;
}

/** The line of a key, or of its nearest parent when it is missing. */
export function yamlLine(text: string, keys: readonly PropertyKey[]): number {
  const nearest = yamlSpans(text).findLast((span) => startsWith(keys, span.keys));
  return lineAt(text, nearest?.keyStart ?? 0);
}

/**
 * PyYAML lets a quoted text or a [list] go on at any indentation, and real manifests rely on that.
 * Leading spaces mean nothing there, so such lines are indented until js-yaml takes them.
 */
function parseEvents(text: string): { events: yaml.Event[]; source: string; offsetInText: (offset: number) => number } {
  const indentedAt: number[] = [];
  const offsetInText = (offset: number): number =>
    offset - INDENT.length * indentedAt.filter((at) => at < offset).length;
  let firstError: unknown;
  for (let source = text; ;) {
    try {
      return { events: yaml.parseEvents(source, { maxDepth: MAX_DEPTH }), source, offsetInText };
    } catch (error) {
      firstError ??= error;
      const mark = error instanceof yaml.YAMLException && error.reason === 'deficient indentation' && error.mark;
      if (!mark || indentedAt.length === MAX_INDENTED_LINES) throw firstError;
      const lineStart = mark.position - mark.column;
      indentedAt.push(lineStart);
      source = source.slice(0, lineStart) + INDENT + source.slice(lineStart);
    }
  }
}

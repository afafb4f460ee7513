import { lineAt } from '../support/text.js';
import { isProjectRequirement, tomlStrings } from '../support/toml-spans.js';
import { parseRequirement, type Requirement } from './requirements.js';

/** A `# use next version` comment. Start and end enclose it, with the spaces before it. */
export interface NextVersionComment {
  line: number;
  start: number;
  end: number;
  /** The requirement that it follows on its line, and where that is written. */
  target?: { requirement: Requirement; start: number; end: number };
}

const COMMENT = /(?<![ \t])[ \t]*#[ \t]*use[ \t]+next[ \t]+version\b.*/gi;

/** Finds the comments in a valid pyproject.toml. One on a line of its own is prose, and is left out. */
export function nextVersionComments(text: string): NextVersionComment[] {
  const matches = [...text.matchAll(COMMENT)];
  if (matches.length === 0) return [];
  const strings = tomlStrings(text);
  return matches.flatMap(({ index: start, 0: comment }) => {
    const code = text.slice(text.lastIndexOf('\n', start) + 1, start).trim();
    const isInString = strings.some((string) => string.start <= start && start < string.end);
    if (code === '' || code.startsWith('#') || isInString) return [];
    const line = lineAt(text, start);
    const string = strings.findLast(
      (one) => one.line === line && (isProjectRequirement(one) || one.keys[0] === 'dependency-groups'),
    );
    const requirement = string && parseRequirement(text.slice(string.start, string.end));
    const target = requirement && { requirement, start: string.start, end: string.end };
    return [{ line, start, end: start + comment.length, target }];
  });
}

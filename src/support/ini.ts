// An option goes on over indented lines, comments and blank lines.
const OPTION = /^([^\s#;[][^=:\n]*?)[ \t]*[=:][ \t]*(.*(?:\n(?:[ \t#;].*)?$)*)/gm;

/** The options of one section, as Python's configparser reads them. A file with no such section gives nothing. */
export function iniSection(text: string, name: string): Record<string, string> | undefined {
  const section = text.split(/^(?=\[)/m).find((part) => part.startsWith(`[${name}]`));
  if (section === undefined) return undefined;
  const options = [...section.matchAll(OPTION)];
  return Object.fromEntries(
    options.map(([, key = '', value = '']) => [key.toLowerCase(), value.replace(/\n[ \t]*[#;].*/g, '').trim()]),
  );
}

/** A value in an INI file, with the lines that continue it. `start` and `end` enclose it in the text. */
export interface IniValue {
  value: string;
  start: number;
  end: number;
}

const OPTION = /^([^\s#;[][^=:\n]*?)[ \t]*[=:][ \t]*(.*(?:\n(?:[ \t#;].*)?(?=\n|$(?![^])))*)/dgm;

/** The options of one section, as Python's configparser reads them. A file with no such section gives nothing. */
export function iniSection(text: string, name: string): Map<string, IniValue> | undefined {
  const headers = [...text.matchAll(/^\[(.+?)\].*/gm)];
  const at = headers.findIndex(([, title]) => title === name);
  const from = headers[at]?.index;
  if (from === undefined) return undefined;
  const options = [...text.slice(from, headers[at + 1]?.index).matchAll(OPTION)];
  return new Map(
    options.map(({ 1: key = '', 2: written = '', indices }) => {
      const start = from + (indices?.[2]?.[0] ?? 0);
      const value = written.replace(/\n[ \t]*[#;].*/g, '').trim();
      return [key.toLowerCase(), { value, start, end: start + written.length }];
    }),
  );
}

// A roster is often a spreadsheet's export, with more columns than a name and an address.

export const ADDRESS = /[^\s<>()[\],;:"|]+@[^\s<>()[\],;:"|]+/g;
const NAME_TITLE =
  /^(?:(?:full|display|real|public|first|given|last|family)[ _-]?)?names?$|^(?:surname|pmc|(?:pmc )?members?|person)$/i;
const ADDRESS_TITLE = /^(?:\w+[ _])?(?:e-?)?mails?(?:[ _]?(?:address(?:es)?|\d))?$|^address(?:es)?$/i;
// A quoted cell may hold any separator.
const CELL = /(?:"[^"]*"|[^,;|\t])*/y;

// Words behind an address that are no full name, such as a login or "since 2019".
const REMARK = /^([^,;|\t@]*\p{L}[^,;|\t@]* [<(]?[^\s,;|@]+@[^\s,;|@]+) (?=[\p{Ll}\d][^,;|\t@]*$)/u;

export function cellsOf(written: string): string[] {
  // Columns may be lined up with spaces.
  const line = /[,;|\t]/.test(written) ? written : written.replace(/(?<=\S) {3,}(?=\S)/g, '\t').replace(REMARK, '$1\t');
  const cells: string[] = [];
  for (CELL.lastIndex = 0; CELL.lastIndex <= line.length; CELL.lastIndex++) {
    cells.push(CELL.exec(line)?.[0].trim() ?? '');
  }
  return cells;
}

export function isHeader(cells: readonly string[]): boolean {
  const titles = cells.filter(Boolean);
  return (
    !cells.join().includes('@') &&
    ((titles.length > 0 && titles.every(isPersonal)) ||
      titles.some((title) => isPersonal(title) && /name|mail/i.test(title)))
  );
}

function isPersonal(title: string): boolean {
  const words = title.replace(/["*]|:$/g, '');
  return NAME_TITLE.test(words) || ADDRESS_TITLE.test(words);
}

/** A row less its other columns, such as a login or a date; `undefined` if it may be several people. */
export function personIn(cells: readonly string[], titles: readonly string[]): string | undefined {
  const hasAddress = (cell: string): boolean => cell.search(ADDRESS) !== -1;
  const filled = cells.filter(Boolean);
  if (titles.length > 1 && cells.length === titles.length) {
    const isAddressTitled = titles.some((title) => /mail|address/i.test(title) && isPersonal(title));
    const kept = cells.filter(
      (cell, index) => isPersonal(titles[index] ?? '') || (!isAddressTitled && hasAddress(cell)),
    );
    return kept.join(' ');
  }
  const first = filled.findIndex(hasAddress);
  if (first === -1) return filled.join(', ');
  const isNamed = (cell: string): boolean => hasAddress(cell) && /\p{L}/u.test(cell.replace(ADDRESS, ''));
  // "A <a@…>, B <b@…>" and "A, a@…, B, b@…".
  if (
    filled
      .slice(first + 1)
      .some(
        (cell, index, rest) =>
          isNamed(cell) || (!hasAddress(cell) && rest.slice(index).some(hasAddress) && /^\p{Lu}\D*$/u.test(cell)),
      )
  ) {
    return undefined;
  }
  // The name stands before the address, or else next after it. Beside a full name, a word or a date is something else.
  const before = filled.slice(0, first).filter((cell) => !/\d/.test(cell));
  const full = before.filter((cell) => cell.includes(' '));
  const isBeside = full.length === 1 && before.every((cell) => cell === full[0] || /^@?[\p{Ll}._-]+$/u.test(cell));
  const after = filled.slice(first + 1).filter((cell) => !hasAddress(cell) && !/\d/.test(cell));
  const following = isNamed(filled[first] ?? '') ? [] : [after.find((cell) => cell.includes(' ')) ?? after[0] ?? ''];
  const name = isBeside ? full : before.length > 0 ? before : following;
  return [name.join(', '), ...filled.filter(hasAddress)].join(' ');
}

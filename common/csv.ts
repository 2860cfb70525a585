/** Spreadsheets run a cell that starts like this as a formula, unless it is a number. */
export const FORMULA = /^[=+\-@\t\r]/;
export const NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** The cell as a spreadsheet will show it, and not run it. */
export function defuse(cell: string): string {
  return FORMULA.test(cell) && !NUMBER.test(cell) ? `'${cell}` : cell;
}

/** One line of CSV. NULL is an empty cell, and empty text is `""`. */
export function csvLine(cells: readonly (string | null)[], { exact = false } = {}): string {
  return cells
    .map((cell) => {
      if (cell === null) return '';
      const text = exact ? cell : defuse(cell);
      return text === '' || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    })
    .join(',');
}

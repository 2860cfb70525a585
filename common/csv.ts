/** Spreadsheets run a cell that starts like this as a formula. */
const FORMULA = /^[=+\-@\t\r]/;
const NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** One line of CSV. NULL is an empty cell, and empty text is `""`. */
export function csvLine(cells: readonly (string | null)[], { exact = false } = {}): string {
  return cells
    .map((cell) => {
      if (cell === null) return '';
      const text = !exact && FORMULA.test(cell) && !NUMBER.test(cell) ? `'${cell}` : cell;
      return text === '' || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    })
    .join(',');
}

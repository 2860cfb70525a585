import { Fault, shown } from './fault.js';
import { type DecimalMark, parseNumber } from './numbers.js';
import type { Table } from './table.js';

/** A last row that is labelled as a total, and adds up a column, would count everything twice. */
export function refuseTotalsRow(
  { names, rows }: Table,
  isDeclared: (column: string) => boolean,
): void {
  const last = rows.at(-1);
  const position = last?.cells.findIndex((cell) => /^((grand )?totals?|sum):?$/i.test(cell)) ?? -1;
  const name = names[position];
  if (!last || name === undefined || isDeclared(name)) return;

  const addsUp = (column: number, decimalMark: DecimalMark): boolean => {
    const amounts = rows.map(({ cells }) =>
      Number(parseNumber(cells[column] ?? '', decimalMark)?.text ?? 0),
    );
    const total = amounts.pop() ?? 0;
    return total !== 0 && Math.abs(amounts.reduce((a, b) => a + b, 0) / total - 1) < 1e-3;
  };
  if (names.some((_, column) => addsUp(column, '.') || addsUp(column, ','))) {
    throw new Fault(
      `the row ${shown(last.cells[position] ?? '')} adds up the rows above it. Delete it, ` +
        `or keep it by setting column_types: {${name}: varchar}.`,
      last.line,
    );
  }
}

import { csvLine } from '../../common/csv.js';
import { type Pieces, type Value, collectRows, rowObjects } from '../../warehouse/rows.js';
import type { Invocation } from '../invocation.js';

/** A table must be held whole to align it. JSON and CSV have no limit. */
const MOST_TABLE_ROWS = 10_000;

export interface RowFormat {
  readonly format: 'table' | 'json' | 'csv';
  readonly exact?: boolean;
}

export async function printRows(
  { print, log }: Invocation,
  pieces: Pieces,
  { format, exact }: RowFormat,
): Promise<void> {
  if (format === 'json') return printJson(pieces, print);
  if (format === 'csv') return printCsv(pieces, print, exact);
  const { formatTable } = await import('./table.js');
  const { columns, rows } = await collectRows(pieces, MOST_TABLE_ROWS + 1);
  const cells = rows
    .slice(0, MOST_TABLE_ROWS)
    .map((row) => row.map((value) => asText(value) ?? 'NULL'));
  print(
    formatTable(
      columns.map(({ name }) => name),
      cells,
    ),
  );
  if (rows.length > cells.length)
    log.warn(`only the first ${cells.length} rows are shown. For all, add --format csv.`);
}

/** One array, with an object on each line. */
async function printJson(pieces: Pieces, print: Invocation['print']): Promise<void> {
  let unprinted: string | undefined;
  for await (const piece of pieces) {
    if (piece.rows.length === 0) continue;
    print(unprinted === undefined ? '[' : `${unprinted},`);
    unprinted = rowObjects(piece)
      .map((row) => `  ${JSON.stringify(row)}`)
      .join(',\n');
  }
  print(unprinted === undefined ? '[]' : `${unprinted}\n]`);
}

async function printCsv(
  pieces: Pieces,
  print: Invocation['print'],
  exact?: boolean,
): Promise<void> {
  let isFirst = true;
  for await (const { columns, rows } of pieces) {
    if (isFirst)
      print(
        csvLine(
          columns.map(({ name }) => name),
          { exact },
        ),
      );
    if (rows.length > 0) print(rows.map((row) => csvLine(row.map(asText), { exact })).join('\n'));
    isFirst = false;
  }
}

function asText(value: Value): string | null {
  return value === null || typeof value === 'string' ? value : JSON.stringify(value);
}

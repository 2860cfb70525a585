import type { SeedData, SeedType } from '../../../warehouse/seed.js';
import { type Column, readingsOf } from './readings.js';
import { settle } from './settle.js';
import type { Table } from './table.js';
import { refuseTotalsRow } from './totals.js';

export interface TypingOptions {
  readonly columnTypes: Readonly<Record<string, string>>;
  readonly trustsDecimalPoint: boolean;
}

/** Cells of any other declared type go to the warehouse as they are written. */
const DECLARED_KINDS: readonly (readonly [RegExp, SeedType])[] = [
  [/^u?(tiny|small|big|huge)?int(eger|\d+)?$/i, 'integer'],
  [/^(double( precision)?|float[48]?|real|(decimal|numeric|number)\s*(\(.*\))?)$/i, 'float'],
  [/^bool(ean)?$/i, 'boolean'],
  [/^date$/i, 'date'],
  [/^(datetime|timestamp(_ntz)?)$/i, 'timestamp'],
];

/** Gives each column its type, and each cell the spelling that SQL accepts. */
export function typeColumns(table: Table, options: TypingOptions): SeedData {
  refuseTotalsRow(table, (name) => declaredTypeOf(name, options) !== undefined);
  const read = table.names.map((name, position) => {
    const declaredType = declaredTypeOf(name, options);
    const column = columnAt(table, position, declaredType);
    return { column, declaredType, readings: readingsOf(column) };
  });
  const proven = new Set(
    read.flatMap(({ readings }) => (readings.length === 1 ? (readings[0]?.convention ?? []) : [])),
  );
  const settled = read.map(({ column, declaredType, readings }) => {
    const { type, values } = settle(column, readings, { ...options, proven });
    return {
      heading: { name: column.name, type, ...(declaredType !== undefined && { declaredType }) },
      valueByLine: new Map(column.cells.map(({ line }, i) => [line, values[i]])),
    };
  });
  return {
    columns: settled.map(({ heading }) => heading),
    rows: table.rows.map(({ line }) =>
      settled.map(({ valueByLine }) => valueByLine.get(line) ?? null),
    ),
  };
}

function declaredTypeOf(name: string, { columnTypes }: TypingOptions): string | undefined {
  return Object.entries(columnTypes).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}

function columnAt(table: Table, position: number, declaredType: string | undefined): Column {
  return {
    name: table.names[position] ?? '',
    cells: table.rows
      .map(({ line, cells }) => ({ line, text: cells[position] ?? '' }))
      .filter(({ text }) => !/^\s*(null\s*)?$/i.test(text)),
    declared:
      declaredType === undefined
        ? undefined
        : (DECLARED_KINDS.find(([spelling]) => spelling.test(declaredType.trim()))?.[1] ?? 'text'),
  };
}

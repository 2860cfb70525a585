import { cellFault, type Column, type Convention, keepAsText, type Reading } from './readings.js';

export interface Evidence {
  /** The conventions that some column of the file can only be read by. */
  readonly proven: ReadonlySet<Convention>;
  /** Whether `1.234` has a decimal point when nothing in the file shows otherwise, as in dbt. */
  readonly trustsDecimalPoint: boolean;
}

/** Digits grouped as telephone numbers and network addresses are too. */
const GROUPED_LIKE_A_CODE = /^\d+( \d+)+$|^\d+(\.\d+){3}$/;

/** Picks one of a column's readings, by what the rest of the file and its config show. */
export function settle(column: Column, readings: readonly Reading[], evidence: Evidence): Reading {
  const reading = choose(column, readings, evidence);
  checkNothingIsLost(column, reading);
  return reading;
}

function choose(column: Column, readings: readonly Reading[], evidence: Evidence): Reading {
  const [one, other] = readings as readonly [Reading, Reading?];
  const index = other ? one.values.findIndex((value, i) => value !== other.values[i]) : -1;
  const disputed = column.cells[index];
  if (!other || !disputed) return one;

  const proven = readings.filter(({ convention }) => convention && evidence.proven.has(convention));
  if (proven.length === 1 && proven[0]) return proven[0];
  const trouble = `could be ${one.values[index]} or ${other.values[index]}.`;
  if (one.type === 'date' || one.type === 'timestamp') {
    throw cellFault(column, disputed, `${trouble} Write the one you mean. ${keepAsText(column)}`);
  }

  const hasPoint = disputed.text.includes('.');
  const [asFraction, asThousands] = hasPoint ? [one, other] : [other, one];
  if (hasPoint && (evidence.trustsDecimalPoint || column.declared === 'float')) return asFraction;
  if (column.declared === 'integer') return asThousands;
  const fix = hasPoint
    ? `Set column_types: {${column.name}: bigint} if the point separates thousands, or double if not.`
    : `Write the one you mean, or set column_types: {${column.name}: bigint} if the comma separates thousands.`;
  throw cellFault(column, disputed, `${trouble} ${fix}`);
}

/** A warehouse's cast would round a fraction or drop a time without a word. */
function checkNothingIsLost(column: Column, { type, values }: Reading): void {
  const refuse = (index: number, trouble: string): void => {
    const cell = column.cells[index];
    if (cell) throw cellFault(column, cell, trouble);
  };
  if (column.declared === 'integer') {
    const index = values.findIndex((value) => value.includes('.'));
    refuse(index, 'is not a whole number. Correct it, or make the column a double.');
  } else if (column.declared === 'date') {
    const index = values.findIndex((value) => / .*[1-9]/.test(value));
    refuse(index, 'has a time of day. Remove it, or make the column a timestamp.');
  } else if (column.declared === undefined && type === 'integer') {
    const index = column.cells.findIndex(({ text }) => GROUPED_LIKE_A_CODE.test(text));
    const fix = `Set column_types: {${column.name}: bigint} for a number, or varchar for a code.`;
    refuse(index, `could be a number or a code. ${fix}`);
  }
}

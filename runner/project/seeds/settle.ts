import { cellFault, type Column, type Convention, keepAsText, type Reading } from './readings.js';

export interface Evidence {
  /** The conventions that some column of the file can only be read by. */
  readonly proven: ReadonlySet<Convention>;
  /** Whether `1.234` has a decimal point when nothing in the file shows otherwise, as in dbt. */
  readonly trustsDecimalPoint: boolean;
}

/** Digits grouped as telephone numbers and network addresses are too. */
const GROUPED_LIKE_A_CODE = /^\d+( \d+)+$|^\d+(\.\d+){3}$/;
const DATE_NAME = /(^|[_ ])(date|since)$|^date[_ ]|[_ ](at|on)$/i;
/** Spreadsheets count days from 1900. These are the years 1968 to 2064. */
const isDaySerial = (value: string): boolean => Number(value) > 25_000 && Number(value) < 60_000;

/** Picks one of a column's readings, by what the rest of the file and its config show. */
export function settle(column: Column, readings: readonly Reading[], evidence: Evidence): Reading {
  const reading = choose(column, readings, evidence);
  if (column.declared) checkNothingIsLost(column, reading);
  else checkNumbersAreNumbers(column, reading);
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
function checkNothingIsLost(column: Column, { values }: Reading): void {
  const firstCell = (pattern: RegExp) => column.cells[values.findIndex((v) => pattern.test(v))];
  const fraction = column.declared === 'integer' && firstCell(/\./);
  if (fraction) {
    throw cellFault(column, fraction, 'is not a whole number. Correct it, or declare a double.');
  }
  const time = column.declared === 'date' && firstCell(/ .*[1-9]/);
  if (time) throw cellFault(column, time, 'has a time of day. Remove it, or declare a timestamp.');
}

/** Some codes, and dates that lost their format, would pass for numbers. */
function checkNumbersAreNumbers(column: Column, { type, values }: Reading): void {
  if (type !== 'integer' && type !== 'float') return;
  const declare = `column_types: {${column.name}: ${type === 'integer' ? 'bigint' : 'double'}}`;
  const code =
    type === 'integer' && column.cells.find(({ text }) => GROUPED_LIKE_A_CODE.test(text));
  if (code) {
    const fix = `Set ${declare} for a number, or varchar for a code.`;
    throw cellFault(column, code, `could be a number or a code. ${fix}`);
  }
  const serial = DATE_NAME.test(column.name) && values.every(isDaySerial) && column.cells[0];
  if (serial) {
    const fix = `Save the column as dates, or set ${declare} if it is a number.`;
    throw cellFault(column, serial, `looks like a spreadsheet's serial number for a date. ${fix}`);
  }
}

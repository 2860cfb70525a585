import type * as Sdk from 'snowflake-sdk';
import type { Column, Value } from '../rows.js';

/** A decimal of this many digits survives being a double. */
const DOUBLE_DIGITS = 15;
const VARIANT_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|undefined|NaN|-?Infinity/g;
const NOT_FINITE: Readonly<Record<string, string>> = {
  nan: 'NaN',
  inf: 'Infinity',
  '-inf': '-Infinity',
};

interface Reading {
  /** By DuckDB's name for it, so that callers know one set of types. */
  readonly type: string;
  readonly read: (cell: never) => Value;
}

type DriverDate = Date & { getNanoSeconds(): number };

/** Reads the driver's rows, fetched with numbers and JSON as text, into what `Rows` promises. */
export function rowReader(described: readonly Sdk.Column[]) {
  const readings = described.map(readingOf);
  const names = distinct(described.map((column) => unfolded(column.getName())));
  return {
    columns: readings.map(({ type }, i): Column => ({ name: names[i] ?? '', type })),
    read: (cells: readonly unknown[]): Value[] =>
      readings.map(({ read }, i) => (cells[i] === null ? null : read(cells[i] as never))),
  };
}

/** JSON, and the words that Snowflake adds to it. A number that would be rounded stays text. */
export function parseVariant(text: string): Value {
  const json = text.replace(VARIANT_TOKEN, (token) => {
    if (token.startsWith('"') || /\d[eE]/.test(token)) return token;
    if (token === 'undefined') return 'null';
    return JSON.stringify(/\d/.test(token) ? exactNumber(token) : token);
  });
  return text === '' ? null : (JSON.parse(json) as Value);
}

function readingOf(column: Sdk.Column): Reading {
  const [precision, scale] = [column.getPrecision(), column.getScale()];
  switch (column.getType().toLowerCase()) {
    case 'fixed': {
      const integer = precision <= 18 ? 'BIGINT' : 'HUGEINT';
      return {
        type: scale > 0 ? `DECIMAL(${precision},${scale})` : integer,
        read: orNull(exactNumber),
      };
    }
    case 'real':
      return {
        type: 'DOUBLE',
        read: orNull((text) => NOT_FINITE[text.toLowerCase()] ?? Number(text)),
      };
    case 'boolean':
      return { type: 'BOOLEAN', read: Boolean };
    case 'date':
      return { type: 'DATE', read: (date: Date) => date.toISOString().replace(/T.*/, '') };
    case 'time':
      return { type: 'TIME', read: orNull((text) => text.replace(/\.0*$|(?<=\.\d*[1-9])0+$/, '')) };
    case 'timestamp_ntz':
      return { type: 'TIMESTAMP', read: isoTime };
    case 'timestamp_ltz':
    case 'timestamp_tz':
      return { type: 'TIMESTAMP WITH TIME ZONE', read: isoTime };
    case 'binary':
      return { type: 'BLOB', read: blobText };
    case 'variant':
    case 'object':
    case 'array':
    case 'map':
      return { type: 'JSON', read: orNull(parseVariant) };
    default:
      return { type: 'VARCHAR', read: String };
  }
}

/** The driver spells NULL so wherever it gives text for another type. */
function orNull(read: (text: string) => Value): (text: string) => Value {
  return (text) => (text === 'NULL' ? null : read(text));
}

function exactNumber(text: string): number | string {
  const number = Number(text);
  const digits = text.replace(/[-.]/g, '').replace(/^0+|0+$/g, '');
  const isExact = !text.includes('.') || digits.length <= DOUBLE_DIGITS;
  return isExact && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : text;
}

function isoTime(date: DriverDate): string {
  const micros = Math.floor(date.getNanoSeconds() / 1000) % 1000;
  return date.toISOString().replace('Z', `${micros === 0 ? '' : String(micros).padStart(3, '0')}Z`);
}

function blobText(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(
      /[^ -~]|["'\\]/g,
      (byte) => `\\x${Buffer.from(byte, 'latin1').toString('hex').toUpperCase()}`,
    );
}

/** Snowflake folds unquoted names to upper case. A name with lower case in it was quoted. */
function unfolded(name: string): string {
  return name === name.toUpperCase() ? name.toLowerCase() : name;
}

function distinct(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  return names.map((name) => {
    const earlier = counts.get(name) ?? 0;
    counts.set(name, earlier + 1);
    return earlier === 0 ? name : `${name}:${earlier}`;
  });
}

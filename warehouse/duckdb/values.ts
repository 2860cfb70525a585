import {
  DuckDBDecimalValue,
  DuckDBIntervalValue,
  DuckDBTimestampMillisecondsValue,
  DuckDBTimestampNanosecondsValue,
  DuckDBTimestampSecondsValue,
  DuckDBTimestampTZValue,
  DuckDBTimestampValue,
  type DuckDBValue,
  type DuckDBValueConverter,
  type Json,
  JsonDuckDBValueConverter,
} from '@duckdb/node-api';

export const DOUBLE_DIGITS = 15;

/** Turns DuckDB's values into the ones that `Rows` promises. */
export const toPlainValue: DuckDBValueConverter<Json> = (value, type, converter) => {
  if (typeof value === 'bigint') {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (value instanceof DuckDBDecimalValue) {
    const digits = String(value.value).replace(/^-|0+$/g, '');
    const isExact = digits.length <= DOUBLE_DIGITS && Math.abs(value.toDouble()) < 2 ** 53;
    return isExact ? Number(value.toString()) : value.toString();
  }
  if (value instanceof DuckDBIntervalValue) return value.toString();
  const micros = epochMicros(value);
  if (micros !== undefined) return isoTime(micros) ?? String(value);
  return JsonDuckDBValueConverter(value, type, converter);
};

function epochMicros(value: DuckDBValue): bigint | undefined {
  if (value instanceof DuckDBTimestampValue) return value.micros;
  if (value instanceof DuckDBTimestampTZValue) return value.micros;
  if (value instanceof DuckDBTimestampSecondsValue) return value.seconds * 1_000_000n;
  if (value instanceof DuckDBTimestampMillisecondsValue) return value.millis * 1000n;
  if (value instanceof DuckDBTimestampNanosecondsValue && value.isFinite)
    return value.nanos / 1000n;
  return undefined;
}

/** Undefined for a time that JavaScript cannot hold, such as `infinity`. */
function isoTime(micros: bigint): string | undefined {
  const belowMillis = ((micros % 1000n) + 1000n) % 1000n;
  const date = new Date(Number((micros - belowMillis) / 1000n));
  if (Number.isNaN(date.getTime())) return undefined;
  const finer = belowMillis === 0n ? '' : String(belowMillis).padStart(3, '0');
  return date.toISOString().replace('Z', `${finer}Z`);
}

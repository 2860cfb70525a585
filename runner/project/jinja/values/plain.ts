import { Dict, itemsOf, Tuple, ValueSet } from './collections.js';
import { toText } from './text.js';
import { JinjaObject, type Value } from './value.js';

/** A copy of plain data, as from YAML, for a template. A whole number becomes an int. */
export function fromPlain(data: unknown): Value {
  if (data === undefined || data === null) return null;
  if (typeof data === 'number') return Number.isSafeInteger(data) ? BigInt(data) : data;
  if (typeof data === 'boolean' || typeof data === 'bigint' || data instanceof JinjaObject)
    return data;
  if (typeof data !== 'object') return String(data);
  if (Array.isArray(data)) return data.map(fromPlain);
  return new Dict(Object.entries(data).map(([key, item]) => [key, fromPlain(item)]));
}

/** A template's value as plain data. An object gives its text, and so does an int past 2^53. */
export function toPlain(value: Value): unknown {
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Dict) {
    return Object.fromEntries(value.entries().map(([key, item]) => [toText(key), toPlain(item)]));
  }
  if (Array.isArray(value) || value instanceof Tuple || value instanceof ValueSet) {
    return itemsOf(value).map(toPlain);
  }
  return value instanceof JinjaObject ? toText(value) : value;
}

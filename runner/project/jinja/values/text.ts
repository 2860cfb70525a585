import { Dict, Tuple, ValueSet } from './collections.js';
import { Undefined } from './undefined.js';
import { JinjaObject, type Value } from './value.js';

const ESCAPES: Readonly<Record<string, string>> = {
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\\': '\\\\',
};

/** Python's `str()`. */
export function toText(value: Value): string {
  if (typeof value === 'string') return value;
  return (value instanceof JinjaObject ? value.text?.() : undefined) ?? repr(value);
}

/** Python's `repr()`: `True`, `None`, `1.0`, `['a', ('b',)]`. */
export function repr(value: Value): string {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number') return floatText(value);
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return `[${listed(value)}]`;
  if (value instanceof Tuple)
    return `(${listed(value.values)}${value.values.length === 1 ? ',' : ''})`;
  if (value instanceof ValueSet)
    return value.items().length > 0 ? `{${listed(value.items())}}` : 'set()';
  if (value instanceof Dict) {
    const entries = value.entries().map(([key, item]) => `${repr(key)}: ${repr(item)}`);
    return `{${entries.join(', ')}}`;
  }
  if (value instanceof Undefined) return value.text() || 'Undefined';
  return value.text ? `<${value.typeName} ${value.text()}>` : `<${value.typeName}>`;
}

/** Python writes an exponent with two digits at least. */
export function exponential(value: number, digits?: number): string {
  return value.toExponential(digits).replace(/(?<=e[-+])\d$/, '0$&');
}

function listed(values: readonly Value[]): string {
  return values.map(repr).join(', ');
}

function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  if (Math.abs(value) >= 1e16 || Math.abs(value) < 1e-4) return exponential(value);
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function quote(text: string): string {
  const escaped = text.replace(
    /\\|[^ -~\xa1-\uffff]/g,
    (found) => ESCAPES[found] ?? `\\x${found.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
  if (text.includes("'") && !text.includes('"')) return `"${escaped}"`;
  return `'${escaped.replaceAll("'", "\\'")}'`;
}

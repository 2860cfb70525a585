import { exponential, repr, toText } from './text.js';
import { defined } from './undefined.js';
import { checkLength, numeric, raise, typeName, type Value } from './value.js';

const SPEC = /^(?:(.)?([<>^=]))?([-+ ])?(#)?(0)?(\d+)?([,_])?(?:\.(\d+))?([bdeEfFgGosxX%])?$/su;
const BASES: Readonly<Record<string, number>> = { b: 2, o: 8, d: 10, x: 16 };

/** Python's `format(value, spec)`, as with `>8,.2f`. */
export function formatValue(value: Value, spec: string): string {
  if (spec === '') return toText(value);
  const [, fill, align, plus = '-', alternate, zero, width = 0, comma, digits, type = ''] =
    SPEC.exec(spec) ?? raise(`'${spec}' is not a format.`);
  const precision = digits === undefined ? undefined : Number(digits);
  const filler = fill ?? zero ?? ' ';
  const number = numeric(defined(value));
  const kind = type.toLowerCase();
  const base = BASES[kind];
  const fits =
    number === undefined
      ? 's'.includes(kind)
      : kind !== 's' && (!base || typeof number === 'bigint');
  if (!fits) raise(`the format '${spec}' does not fit ${typeName(value)}.`);
  if (number === undefined) {
    const text = Array.from(toText(value)).slice(0, precision).join('');
    return pad(text, Number(width), filler, align ?? '<');
  }

  const size = number < 0 ? -number : number;
  const isWhole = typeof size === 'bigint' && (base !== undefined || kind === '');
  let body = isWhole ? size.toString(base) : floatDigits(Number(size), kind, precision);
  if (comma) body = body.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, comma));
  let prefix = number < 0 ? '-' : plus.replace('-', '');
  if (alternate && base !== undefined && base !== 10) prefix += `0${type}`;
  if (type !== kind) body = body.toUpperCase();
  const side = align ?? (zero ? '=' : '>');
  if (side === '=') return prefix + pad(body, Number(width) - prefix.length, filler, '>');
  return pad(prefix + body, Number(width), filler, side);
}

export function pad(text: string, width: number, fill: string, align: string): string {
  const room = Math.max(0, checkLength(width) - Array.from(text).length);
  const before = align === '<' ? 0 : align === '>' ? room : Math.floor(room / 2);
  return fill.repeat(before) + text + fill.repeat(room - before);
}

/** Like `toFixed`, but an exact half goes to the even digit, as in Python. */
export function fixed(value: number, digits: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}.${'0'.repeat(digits)}`.replace(/\.$/, '');
  if (digits > 60) raise('a number can have at most 60 decimals.');
  const half = /^(.*[02468])\.?50{39}$/.exec(value.toFixed(digits + 40));
  return half?.[1] ?? value.toFixed(digits);
}

function floatDigits(size: number, kind: string, precision: number | undefined): string {
  if (!Number.isFinite(size) || (kind === '' && precision === undefined)) return repr(size);
  const digits = precision ?? 6;
  if (kind === 'f') return fixed(size, digits);
  if (kind === '%') return `${fixed(size * 100, digits)}%`;
  if (kind === 'e') return exponential(size, digits);
  const decimals = Math.max(digits, 1) - 1;
  const scientific = exponential(size, decimals);
  const exponent = Number(scientific.split('e')[1]);
  const isLong = exponent < -4 || exponent > decimals - Number(kind === '');
  const text = isLong ? scientific : fixed(size, decimals - exponent);
  const trimmed = text.replace(/(\.\d*?)0*(?=e|$)/, '$1').replace(/\.(?=e|$)/, '');
  return kind === '' && !/[.e]/.test(trimmed) ? `${trimmed}.0` : trimmed;
}

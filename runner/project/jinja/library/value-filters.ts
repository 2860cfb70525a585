import { type Builtin, intArgument, numberArgument, taking } from '../values/arguments.js';
import { isTrue } from '../values/collections.js';
import { fixed } from '../values/format-spec.js';
import { toText } from '../values/text.js';
import { defined, Undefined } from '../values/undefined.js';
import { numeric, raise, type Value } from '../values/value.js';
import { readLiteral } from './literal.js';

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const PREFIXES: Readonly<Record<number, string>> = { 2: '0b', 8: '0o', 16: '0x' };

const digitsOf = (text: string) => text.trim().replace(/(?<=\d)_(?=\d)/g, '');

function toFloat(value: Value): number | undefined {
  if (typeof value === 'string')
    return DECIMAL.test(digitsOf(value)) ? Number(digitsOf(value)) : undefined;
  return numeric(defined(value)) === undefined ? undefined : Number(value);
}

function toInt(value: Value, base: number): bigint | undefined {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'string') {
    const [, sign, written = ''] = /^([-+]?)([\da-z]+)$/.exec(digitsOf(value).toLowerCase()) ?? [];
    const digits = Array.from(written.replace(PREFIXES[base] ?? '', ''), (one) =>
      parseInt(one, base),
    );
    if (digits.length > 0 && !digits.includes(NaN)) {
      const size = digits.reduce((sum, digit) => sum * BigInt(base) + BigInt(digit), 0n);
      return sign === '-' ? -size : size;
    }
  }
  const float = toFloat(value) ?? NaN;
  return Number.isFinite(float) ? BigInt(Math.trunc(float)) : undefined;
}

function round(value: Value, precision: Value = 0n, method: Value = 'common'): Value {
  const [number, digits] = [numberArgument(value), intArgument(precision)];
  const scaled = Number(number) * 10 ** digits;
  if (method === 'ceil' || method === 'floor') return Math[method](scaled) / 10 ** digits;
  if (method !== 'common') raise("round's method must be 'common', 'ceil' or 'floor'.");
  if (digits >= 0) return typeof number === 'bigint' ? number : Number(fixed(number, digits));
  const rounded = Number(fixed(Number(number) / 10 ** -digits, 0)) * 10 ** -digits;
  return typeof number === 'bigint' ? BigInt(rounded) : rounded;
}

const orDefault = taking(['default_value', 'boolean'], (value, fallback = '', orFalse = false) =>
  value instanceof Undefined || (isTrue(orFalse) && !isTrue(value)) ? fallback : value,
);

export const VALUE_FILTERS: Record<string, Builtin> = {
  default: orDefault,
  d: orDefault,
  int: taking(
    ['default', 'base'],
    (value, fallback = 0n, base = 10n) => toInt(value, intArgument(base)) ?? fallback,
  ),
  float: taking(['default'], (value, fallback = 0) => toFloat(value) ?? fallback),
  round: taking(['precision', 'method'], round),
  abs: taking([], (value) => {
    const number = numberArgument(value);
    return number < 0 ? -number : number;
  }),
  filesizeformat: taking(['binary'], (value, binary = false) => {
    const [bytes, base] = [
      toFloat(value) ?? Number(numberArgument(value)),
      isTrue(binary) ? 1024 : 1000,
    ];
    if (bytes < base) return bytes === 1 ? '1 Byte' : `${Math.trunc(bytes)} Bytes`;
    let power = 1;
    while (power < 8 && bytes >= base ** (power + 1)) power++;
    const prefix = 'kMGTPEZY'.charAt(power - 1);
    return `${fixed(bytes / base ** power, 1)} ${base === 1024 ? `${prefix.toUpperCase()}i` : prefix}B`;
  }),

  // dbt's own. Text that does not convert is left for its reader to refuse.
  as_text: taking([], toText),
  as_native: taking([], (value) => (typeof value === 'string' ? readLiteral(value) : value)),
  as_bool: taking([], (value) =>
    typeof value === 'string' && /^(true|false)$/i.test(value) ? /^t/i.test(value) : value,
  ),
  as_number: taking([], (value) => {
    if (typeof value !== 'string' || !DECIMAL.test(value)) return value;
    return /[.e]/i.test(value) ? Number(value) : BigInt(value);
  }),
  is_list: taking([], (value) => Array.isArray(value)),
};

import { Dict, Tuple } from './collections.js';
import { formatValue } from './format-spec.js';
import { repr, toText } from './text.js';
import { defined } from './undefined.js';
import { checkLength, JinjaObject, numeric, raise, typeName, type Value } from './value.js';

const MOST_DIGITS = 100_000;
const PLACEHOLDER = /%(?:\(([^)]*)\))?([-+ #0]*)(\d*)(\.\d+)?([^]?)/g;

export function operate(operator: string, a: Value, b: Value): Value {
  if (operator === '~') return toText(a) + toText(b);
  if (operator === '%' && typeof a === 'string') return percentFormat(a, b);
  const [x, y] = [numeric(defined(a)), numeric(defined(b))];
  if (x !== undefined && y !== undefined) return calculate(operator, x, y);
  return (
    (operator === '+' ? concatenate(a, b) : undefined) ??
    (operator === '*' ? (repeat(a, y) ?? repeat(b, x)) : undefined) ??
    (a instanceof JinjaObject ? a.operate?.(operator, a, b) : undefined) ??
    (b instanceof JinjaObject ? b.operate?.(operator, a, b) : undefined) ??
    raise(
      `'${operator}' does not work on ${typeName(a)} and ${typeName(b)}.` +
        (operator === '+' && [typeof a, typeof b].includes('string') ? " Join text with '~'." : ''),
    )
  );
}

function calculate(operator: string, x: bigint | number, y: bigint | number): Value {
  const divides = ['/', '//', '%'].includes(operator);
  if (divides ? Number(y) === 0 : operator === '**' && y < 0 && Number(x) === 0)
    raise('division by zero.');
  const isExact = operator !== '/' && (operator !== '**' || y >= 0);
  if (typeof x === 'bigint' && typeof y === 'bigint' && isExact)
    return calculateInts(operator, x, y);
  const [a, b] = [Number(x), Number(y)];
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  if (operator === '/') return a / b;
  if (operator === '**') return a ** b;
  const rest = a % b === 0 ? 0 : a < 0 === b < 0 ? a % b : (a % b) + b;
  return operator === '%' ? rest : Math.round((a - rest) / b);
}

function calculateInts(operator: string, a: bigint, b: bigint): bigint {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*' || operator === '**') {
    const digits =
      operator === '*' ? `${a}${b}`.length : a * a > 1n ? `${a}`.length * Number(b) : 1;
    if (digits > MOST_DIGITS) raise('a number would be too large.');
    return operator === '*' ? a * b : a ** b;
  }
  // The remainder takes the divisor's sign.
  const rest = ((a % b) + b) % b;
  return operator === '%' ? rest : (a - rest) / b;
}

function concatenate(a: Value, b: Value): Value | undefined {
  if (typeof a === 'string' && typeof b === 'string') return a + b;
  if (a instanceof Tuple && b instanceof Tuple) return new Tuple(joinLists(a.values, b.values));
  return Array.isArray(a) && Array.isArray(b) ? joinLists(a, b) : undefined;
}

function joinLists(a: readonly Value[], b: readonly Value[]): Value[] {
  checkLength(a.length + b.length);
  return [...a, ...b];
}

function repeat(value: Value, count: bigint | number | undefined): Value | undefined {
  const items = value instanceof Tuple ? value.values : value;
  if (typeof count !== 'bigint' || (typeof items !== 'string' && !Array.isArray(items)))
    return undefined;
  const times = Math.max(0, Number(count));
  const length = checkLength(items.length * times);
  if (typeof items === 'string') return items.repeat(times);
  const all = Array.from({ length }, (_, index): Value => items[index % items.length]);
  return value instanceof Tuple ? new Tuple(all) : all;
}

/** Python's `'%s and %05.1f' % (a, b)`. */
function percentFormat(format: string, given: Value): string {
  const values = given instanceof Tuple ? [...given.values] : [given];
  const text = format.replace(PLACEHOLDER, (whole, ...parts: (string | undefined)[]) => {
    const [key, flags = '', width = '', precision = '', type = ''] = parts;
    if (type === '%') return '%';
    if (!/[srdiceEfFgGoxX]/.test(type)) raise(`'${whole}' is not a format.`);
    const value =
      key === undefined ? values.shift() : given instanceof Dict ? given.item(key) : undefined;
    if (value === undefined) raise(`there is no value for '${whole}'.`);
    const left = flags.includes('-');
    if ('src'.includes(type)) {
      const isCode = type === 'c' && typeof value === 'bigint';
      const shown = isCode
        ? String.fromCodePoint(Number(value))
        : type === 'r'
          ? repr(value)
          : toText(value);
      return formatValue(shown, `${left ? '<' : '>'}${width}${precision}`);
    }
    const flag = (name: string) => (flags.includes(name) ? name : '');
    const spec = `${flag('+') || flag(' ')}${flag('#')}${left ? '' : flag('0')}${width}${precision}`;
    const cut =
      'di'.includes(type) && typeof value === 'number' ? BigInt(Math.trunc(value)) : value;
    return formatValue(cut, `${left ? '<' : ''}${spec}${type.replace('i', 'd')}`);
  });
  const mayBeUnused = given instanceof Dict || Array.isArray(given);
  return values.length > 0 && !mayBeUnused ? raise('the format is given too many values.') : text;
}

import { Dict, itemsOf, keyOf, Tuple, ValueSet } from './collections.js';
import { defined } from './undefined.js';
import { JinjaObject, numeric, raise, typeName, type Value } from './value.js';

export function equals(a: Value, b: Value): boolean {
  if (a === b) return true;
  const pair = sequences(a, b);
  if (pair) {
    const [left, right] = pair;
    return left.length === right.length && left.every((x, i) => equals(x, right[i] ?? null));
  }
  if (a instanceof ValueSet && b instanceof ValueSet) return equals(a.members, b.members);
  if (a instanceof Dict && b instanceof Dict) {
    const isShared = ([key, value]: readonly [Value, Value]) => {
      const other = b.item(key);
      return other !== undefined && equals(value, other);
    };
    return a.items().length === b.items().length && a.entries().every(isShared);
  }
  return !isContainer(a) && !isContainer(b) && !Number.isNaN(a) && keyOf(a) === keyOf(b);
}

/** Below, at or above zero; NaN where neither comes first and they are not equal. */
export function order(a: Value, b: Value): number {
  const [x, y] = [numeric(defined(a)), numeric(defined(b))];
  if (x !== undefined && y !== undefined) return x < y ? -1 : x > y ? 1 : x >= y ? 0 : NaN;
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : Number(a > b);
  if (a instanceof ValueSet && b instanceof ValueSet) {
    const [below, above] = [isSubset(a, b), isSubset(b, a)];
    return below || above ? Number(above) - Number(below) : NaN;
  }
  const pair = sequences(a, b);
  if (pair) {
    const [left, right] = pair;
    const at = left.findIndex((item, i) => i < right.length && !equals(item, right[i] ?? null));
    return at < 0 ? left.length - right.length : order(left[at] ?? null, right[at] ?? null);
  }
  return (
    (a instanceof JinjaObject ? a.compare?.(b) : undefined) ??
    raise(`${typeName(a)} and ${typeName(b)} cannot be put in order.`)
  );
}

export function isSubset(part: ValueSet, whole: ValueSet): boolean {
  return part.items().every((value) => whole.has(value));
}

export function contains(whole: Value, part: Value): boolean {
  if (whole instanceof Dict) return whole.item(part) !== undefined;
  if (whole instanceof ValueSet) return whole.has(part);
  if (typeof whole !== 'string') return itemsOf(whole).some((item) => equals(item, part));
  if (typeof part === 'string') return whole.includes(part);
  return raise(`only text can be in text, not ${typeName(defined(part))}.`);
}

export function compare(operator: string, a: Value, b: Value): boolean {
  if (operator === '==' || operator === '!=') return equals(a, b) === (operator === '==');
  if (operator === 'in' || operator === 'not in') return contains(b, a) === (operator === 'in');
  const sign = order(a, b);
  return sign === 0 ? operator.endsWith('=') : operator.startsWith('<') ? sign < 0 : sign > 0;
}

/** A stable sort, also when it is reversed. */
export function sorted<T>(items: readonly T[], by: (item: T) => Value, reverse: boolean): T[] {
  return items
    .map((item) => ({ item, key: by(item) }))
    .sort((a, b) => (reverse ? order(b.key, a.key) : order(a.key, b.key)))
    .map(({ item }) => item);
}

function sequences(a: Value, b: Value): [readonly Value[], readonly Value[]] | undefined {
  if (Array.isArray(a) && Array.isArray(b)) return [a, b];
  return a instanceof Tuple && b instanceof Tuple ? [a.values, b.values] : undefined;
}

function isContainer(value: Value): boolean {
  return Array.isArray(value) || [Tuple, Dict, ValueSet].some((type) => value instanceof type);
}

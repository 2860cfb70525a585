import { intArgument } from './arguments.js';
import { itemsOf, Tuple } from './collections.js';
import { defined } from './undefined.js';
import { raise, type Value } from './value.js';

/** Python's `value[start:stop:step]`. */
export function slice(
  value: Value,
  start: Value = null,
  stop: Value = null,
  by: Value = null,
): Value {
  const items = itemsOf(defined(value));
  const step = by === null ? 1 : intArgument(by);
  if (step === 0) raise("a slice's step cannot be zero.");
  const [lowest, highest] = step > 0 ? [0, items.length] : [-1, items.length - 1];
  const position = (bound: Value, fallback: number) => {
    if (bound === null) return fallback;
    const index = intArgument(bound);
    return Math.min(highest, Math.max(lowest, index < 0 ? index + items.length : index));
  };
  const from = position(start, step > 0 ? lowest : highest);
  const to = position(stop, step > 0 ? highest : lowest);
  const length = Math.max(0, Math.ceil((to - from) / step));
  const part = Array.from({ length }, (_, index) => items[from + index * step] ?? null);
  if (typeof value === 'string') return (part as string[]).join('');
  return value instanceof Tuple ? new Tuple(part) : part;
}

import type { Builtin } from '../values/arguments.js';
import { Dict, itemsIfAny, Tuple, ValueSet } from '../values/collections.js';
import { formatValue } from '../values/format-spec.js';
import { Callable } from '../values/objects.js';
import { repr, toText } from '../values/text.js';
import { Undefined } from '../values/undefined.js';
import { type Call, JinjaObject, numeric, raise, type Value } from '../values/value.js';
import { DICT_METHODS, LIST_METHODS, SET_METHODS, TUPLE_METHODS } from './collection-methods.js';
import { STRING_METHODS } from './string-methods.js';

const TEXT_METHODS = new Map([...STRING_METHODS, ['format', format]]);
const FIELD = /\{\{|\}\}|\{([^{}!:]*)(?:!([rs]))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[{}]/g;

/** `value.name`. As in Jinja, an item will do where there is no such attribute. */
export function attributeOf(value: Value, name: string): Value | undefined {
  const found = ownAttribute(value, name);
  return found === undefined ? ownItem(value, name) : found;
}

/** `value[key]`. As in Jinja, an attribute will do where there is no such item. */
export function itemOf(value: Value, key: Value): Value | undefined {
  const found = ownItem(value, key);
  return found === undefined && typeof key === 'string' ? ownAttribute(value, key) : found;
}

export function memberNames(value: Value): string[] {
  const own = value instanceof JinjaObject ? value.names?.() : undefined;
  return [...(own ?? []), ...(methodsOf(value)?.keys() ?? [])];
}

function methodsOf(value: Value): ReadonlyMap<string, Builtin<never>> | undefined {
  if (typeof value === 'string') return TEXT_METHODS;
  if (Array.isArray(value)) return LIST_METHODS;
  if (value instanceof Dict) return DICT_METHODS;
  if (value instanceof Tuple) return TUPLE_METHODS;
  return value instanceof ValueSet ? SET_METHODS : undefined;
}

function ownAttribute(value: Value, name: string): Value | undefined {
  if (value instanceof Undefined) return value.allow('chain');
  const method = methodsOf(value)?.get(name) as Builtin | undefined;
  if (method !== undefined) return new Callable((call) => method(value, call));
  return value instanceof JinjaObject ? value.attribute?.(name) : undefined;
}

function ownItem(value: Value, key: Value): Value | undefined {
  if (value instanceof Undefined) return value.allow('chain');
  if (value instanceof JinjaObject && value.item) return value.item(key);
  const index = numeric(key);
  if (typeof index !== 'bigint' || value instanceof ValueSet) return undefined;
  return itemsIfAny(value)?.at(Number(index));
}

/** Python's `'{} {name!r} {0.part:>8}'.format(…)`. */
function format(template: string, { args, keywords }: Call): string {
  let next = 0;
  const field = (path: string) => {
    const [first = '', ...steps] = path.replaceAll(']', '').split(/[.[]/);
    let value = /^\d*$/.test(first)
      ? args[first === '' ? next++ : Number(first)]
      : keywords.get(first);
    for (const step of steps) {
      if (value !== undefined) value = itemOf(value, /^\d+$/.test(step) ? BigInt(step) : step);
    }
    return value === undefined ? raise(`format() has no value for '{${path}}'.`) : value;
  };
  const fill = (text: string): string =>
    text.replace(FIELD, (whole, path?: string, conversion?: string, spec: string = '') => {
      if (path === undefined) return whole[1] ?? raise(`the format has a lone '${whole}'.`);
      const value = field(path);
      const converted = conversion === 'r' ? repr(value) : conversion ? toText(value) : value;
      return formatValue(converted, fill(spec));
    });
  return fill(template);
}

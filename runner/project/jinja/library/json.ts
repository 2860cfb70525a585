import { Dict, itemsOf, Tuple } from '../values/collections.js';
import { sorted } from '../values/compare.js';
import { repr } from '../values/text.js';
import { defined } from '../values/undefined.js';
import { raise, typeName, type Value } from '../values/value.js';

interface Layout {
  readonly sortKeys: boolean;
  readonly indent?: string | undefined;
}

/** Python's `json.dumps`. */
export function toJson(value: Value, layout: Layout, margin = '\n'): string {
  if (typeof value === 'string') return JSON.stringify(value).replace(/[^ -~]/g, unicodeEscape);
  if (typeof value === 'bigint' || Number.isFinite(value)) return repr(value);
  if (value === null || typeof value !== 'object') return String(value);

  const { indent, sortKeys } = layout;
  const inner = margin + (indent ?? '');
  const child = (item: Value) => toJson(item, layout, inner);
  const lines = (parts: string[]) =>
    indent === undefined || parts.length === 0
      ? parts.join(', ')
      : inner + parts.join(`,${inner}`) + margin;
  if (Array.isArray(value) || value instanceof Tuple)
    return `[${lines(itemsOf(value).map(child))}]`;
  if (!(value instanceof Dict)) raise(`${typeName(defined(value))} cannot be written as JSON.`);
  const entries = sortKeys ? sorted(value.entries(), ([key]) => key, false) : value.entries();
  const name = (key: Value) => child(typeof key === 'string' ? key : child(key));
  return `{${lines(entries.map(([key, item]) => `${name(key)}: ${child(item)}`))}}`;
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

import { defined } from './undefined.js';
import { JinjaObject, numeric, raise, typeName, type Value } from './value.js';

/** Equal values have equal keys, so 1, 1.0 and True are one. */
export function keyOf(value: Value): string {
  if (typeof value === 'string') return `'${value}`;
  if (value instanceof JinjaObject) return value.key();
  if (Array.isArray(value)) return notKey(value);
  const number = numeric(value) ?? null;
  return String(number !== null && Number.isInteger(number) ? BigInt(number) : number);
}

function notKey(value: Value): never {
  raise(`a ${typeName(value)} cannot be a key of a dict or an item of a set.`);
}

export class Tuple extends JinjaObject {
  readonly typeName = 'tuple';

  /** With `fields`, it is a named tuple. */
  constructor(
    readonly values: readonly Value[],
    private readonly fields: readonly string[] = [],
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return this.values[this.fields.indexOf(name)];
  }

  override items(): readonly Value[] {
    return this.values;
  }

  override key(): string {
    return JSON.stringify(this.values.map(keyOf));
  }
}

/** Keeps the order in which its keys were added. */
export class Dict extends JinjaObject {
  readonly typeName = 'dict';
  override readonly isMapping = true;
  readonly #entries = new Map<string, readonly [Value, Value]>();

  constructor(entries: Iterable<readonly [Value, Value]> = []) {
    super();
    for (const [key, value] of entries) this.set(key, value);
  }

  set(key: Value, value: Value): void {
    const hash = keyOf(key);
    this.#entries.set(hash, [this.#entries.get(hash)?.[0] ?? key, value]);
  }

  delete(key: Value): void {
    this.#entries.delete(keyOf(key));
  }

  entries(): (readonly [Value, Value])[] {
    return [...this.#entries.values()];
  }

  override item(key: Value): Value | undefined {
    return this.#entries.get(keyOf(key))?.[1];
  }

  override items(): Value[] {
    return this.entries().map(([key]) => key);
  }

  override names(): string[] {
    return this.items().filter((key) => typeof key === 'string');
  }

  override key(): never {
    notKey(this);
  }
}

/** Python leaves a set's order open. This one keeps that of insertion, so that SQL is stable. */
export class ValueSet extends JinjaObject {
  readonly typeName = 'set';
  readonly members: Dict;

  constructor(values: readonly Value[]) {
    super();
    this.members = new Dict(values.map((value) => [value, null]));
  }

  has(value: Value): boolean {
    return this.members.item(value) !== undefined;
  }

  override items(): Value[] {
    return this.members.items();
  }

  override operate(operator: string, left: Value, right: Value): Value | undefined {
    if (operator !== '-' || left !== this || !(right instanceof ValueSet)) return undefined;
    return new ValueSet(this.items().filter((value) => !right.has(value)));
  }

  override key(): never {
    notKey(this);
  }
}

/** What a loop over the value would walk, if it can be walked. */
export function itemsIfAny(value: Value): readonly Value[] | undefined {
  if (typeof value === 'string') return Array.from(value);
  if (Array.isArray(value)) return value;
  return value instanceof JinjaObject ? value.items?.() : undefined;
}

export function itemsOf(value: Value): readonly Value[] {
  return itemsIfAny(value) ?? raise(`expected something with items, not ${typeName(value)}.`);
}

export function unpack(value: Value, count: number): readonly Value[] {
  const items = itemsOf(defined(value));
  if (items.length !== count) raise(`expected ${count} values to unpack, not ${items.length}.`);
  return items;
}

/** The entries of a mapping, or of a list of pairs. */
export function entriesOf(value: Value): (readonly [Value, Value])[] {
  if (value instanceof JinjaObject && value.isMapping) {
    return itemsOf(value).map((key) => [key, value.item?.(key) ?? null]);
  }
  return itemsOf(value).map((pair) => unpack(pair, 2) as [Value, Value]);
}

export function isTrue(value: Value): boolean {
  if (value instanceof JinjaObject) return value.items?.().length !== 0;
  return Array.isArray(value) ? value.length > 0 : Boolean(value) || Number.isNaN(value);
}

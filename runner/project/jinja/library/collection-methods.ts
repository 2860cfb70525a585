import { bind, type Builtin, intArgument, required, table, taking } from '../values/arguments.js';
import { Dict, entriesOf, isTrue, itemsOf, Tuple, ValueSet } from '../values/collections.js';
import { equals, isSubset, sorted } from '../values/compare.js';
import { repr } from '../values/text.js';
import { type Call, checkLength, raise, type Value } from '../values/value.js';

/** A method that changes its object and, as in Python, gives None. */
function changing<Self>(
  parameters: string[],
  change: (self: Self, ...args: (Value | undefined)[]) => unknown,
): Builtin<Self> {
  return taking(parameters, (self, ...args) => {
    change(self, ...args);
    return null;
  });
}

function absent(value: Value | undefined, where: string): never {
  raise(`${repr(required(value))} is not in the ${where}.`);
}

function indexOf(items: readonly Value[], wanted: Value | undefined, start = 0): number {
  const from = start < 0 ? start + items.length : start;
  const index = items.findIndex((item, at) => at >= from && equals(item, required(wanted)));
  return index < 0 ? absent(wanted, 'list') : index;
}

const SEQUENCE: Record<string, Builtin> = {
  index: taking(['value', 'start'], (self, value, start = 0n) =>
    BigInt(indexOf(itemsOf(self), value, intArgument(start))),
  ),
  count: taking(['value'], (self, value) =>
    BigInt(itemsOf(self).filter((item) => equals(item, required(value))).length),
  ),
};

export const TUPLE_METHODS = table<Tuple>(SEQUENCE);

export const LIST_METHODS = table<Value[]>({
  ...SEQUENCE,
  append: changing(['object'], (list, item) => list.push(required(item))),
  extend: changing(['iterable'], (list, more) => {
    const items = itemsOf(required(more)).slice();
    checkLength(list.length + items.length);
    for (const item of items) list.push(item);
  }),
  insert: changing(['index', 'object'], (list, index, item) =>
    list.splice(intArgument(index), 0, required(item)),
  ),
  remove: changing(['value'], (list, value) => list.splice(indexOf(list, value), 1)),
  clear: changing([], (list) => list.splice(0)),
  reverse: changing([], (list) => list.reverse()),
  sort: changing(['reverse'], (list, reverse = false) =>
    sorted(list, (item) => item, isTrue(reverse)).forEach((item, index) => (list[index] = item)),
  ),
  pop: taking(['index'], (list, given = -1n) => {
    const index = intArgument(given);
    if (list.at(index) === undefined) raise(`the list has no item ${index} to pop.`);
    return list.splice(index, 1)[0] ?? null;
  }),
  copy: taking([], (list) => [...list]),
});

/** The entries in `dict(other, key=value)`. */
export function givenEntries(call: Call): (readonly [Value, Value])[] {
  const { other = [] } = bind({ ...call, keywords: new Map() }, 'other');
  return [...entriesOf(other), ...call.keywords];
}

function itemOr(dict: Dict, key: Value | undefined, fallback: Value | undefined): Value {
  const found = dict.item(required(key));
  return found !== undefined ? found : fallback !== undefined ? fallback : absent(key, 'dict');
}

export const DICT_METHODS = table<Dict>({
  get: taking(['key', 'default'], (dict, key, fallback = null) => itemOr(dict, key, fallback)),
  keys: taking([], (dict) => dict.items()),
  values: taking([], (dict) => dict.entries().map(([, value]) => value)),
  items: taking([], (dict) => dict.entries().map((entry) => new Tuple(entry))),
  copy: taking([], (dict) => new Dict(dict.entries())),
  clear: changing([], (dict) => dict.items().forEach((key) => dict.delete(key))),
  update(dict, call) {
    for (const [key, value] of givenEntries(call)) dict.set(key, value);
    return null;
  },
  setdefault: taking(['key', 'default'], (dict, key, fallback = null) => {
    const value = itemOr(dict, key, fallback);
    dict.set(required(key), value);
    return value;
  }),
  pop: taking(['key', 'default'], (dict, key, fallback) => {
    const value = itemOr(dict, key, fallback);
    dict.delete(required(key));
    return value;
  }),
  popitem: taking([], (dict) => {
    const entry = dict.entries().at(-1) ?? raise('the dict is empty.');
    dict.delete(entry[0]);
    return new Tuple(entry);
  }),
});

const setOf = (value: Value | undefined) => new ValueSet(itemsOf(required(value)));
const outside = (a: ValueSet, b: ValueSet) => a.items().filter((item) => !b.has(item));

function combining(combine: (a: ValueSet, b: ValueSet) => Value[]): Builtin<ValueSet> {
  return (set, { args }) =>
    args.map(setOf).reduce((a, b) => new ValueSet(combine(a, b)), setOf(set));
}

export const SET_METHODS = table<ValueSet>({
  add: changing(['item'], (set, item) => set.members.set(required(item), null)),
  discard: changing(['item'], (set, item) => set.members.delete(required(item))),
  remove: changing(['item'], (set, item) =>
    set.has(required(item)) ? set.members.delete(required(item)) : absent(item, 'set'),
  ),
  clear: changing([], (set) => set.items().forEach((item) => set.members.delete(item))),
  update(set, { args }) {
    for (const item of args.flatMap(itemsOf)) set.members.set(item, null);
    return null;
  },
  pop: taking([], (set) => {
    const [item = raise('the set is empty.')] = set.items();
    set.members.delete(item);
    return item;
  }),
  copy: taking([], setOf),
  union: combining((a, b) => [...a.items(), ...b.items()]),
  intersection: combining((a, b) => a.items().filter((item) => b.has(item))),
  difference: combining(outside),
  symmetric_difference: combining((a, b) => [...outside(a, b), ...outside(b, a)]),
  issubset: taking(['other'], (set, other) => isSubset(set, setOf(other))),
  issuperset: taking(['other'], (set, other) => isSubset(setOf(other), set)),
  isdisjoint: taking(
    ['other'],
    (set, other) => !itemsOf(required(other)).some((item) => set.has(item)),
  ),
});

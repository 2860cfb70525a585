import { type Builtin, required, table, taking } from '../values/arguments.js';
import { ValueSet } from '../values/collections.js';
import { compare, equals } from '../values/compare.js';
import { operate } from '../values/operators.js';
import { toText } from '../values/text.js';
import { Undefined } from '../values/undefined.js';
import { JinjaObject, numeric, type Value } from '../values/value.js';
import { STRING_METHODS } from './string-methods.js';

const is = (test: (value: Value) => boolean) => taking([], test);
const comparing = (operator: string) =>
  taking(['other'], (value, other) => compare(operator, value, required(other)));
const textIs =
  (method: string): Builtin =>
  (value, call) =>
    STRING_METHODS.get(method)?.(toText(value), call) ?? false;

function isIterable(value: Value): boolean {
  if (value instanceof JinjaObject) return value.items !== undefined;
  return typeof value === 'string' || Array.isArray(value);
}

/** What may follow `is`. The symbols are for `select('>', 1)`. */
export const TESTS = table({
  defined: is((value) => !(value instanceof Undefined)),
  undefined: is((value) => value instanceof Undefined),
  none: is((value) => value === null),
  true: is((value) => value === true),
  false: is((value) => value === false),
  boolean: is((value) => typeof value === 'boolean'),
  integer: is((value) => typeof value === 'bigint'),
  float: is((value) => typeof value === 'number'),
  number: is((value) => numeric(value) !== undefined),
  string: is((value) => typeof value === 'string'),
  mapping: is((value) => value instanceof JinjaObject && value.isMapping),
  iterable: is(isIterable),
  sequence: is((value) => isIterable(value) && !(value instanceof ValueSet)),
  callable: is((value) => value instanceof JinjaObject && value.call !== undefined),
  lower: textIs('islower'),
  upper: textIs('isupper'),
  odd: is((value) => equals(operate('%', value, 2n), 1n)),
  even: is((value) => equals(operate('%', value, 2n), 0n)),
  divisibleby: taking(['num'], (value, by) => equals(operate('%', value, required(by)), 0n)),
  sameas: taking(['other'], (value, other) => value === other),
  ...Object.fromEntries(
    ['==', '!=', '<', '<=', '>', '>=', 'in'].map((sign) => [sign, comparing(sign)]),
  ),
  eq: comparing('=='),
  equalto: comparing('=='),
  ne: comparing('!='),
  lt: comparing('<'),
  lessthan: comparing('<'),
  le: comparing('<='),
  gt: comparing('>'),
  greaterthan: comparing('>'),
  ge: comparing('>='),
});

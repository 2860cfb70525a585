import { didYouMean } from '../../../../common/suggest.js';
import { bind, type Builtin, required, table, textArgument } from '../values/arguments.js';
import { isTrue, itemsOf } from '../values/collections.js';
import { type Call, raise, type Value } from '../values/value.js';
import { picker, SEQUENCE_FILTERS } from './sequence-filters.js';
import { TESTS } from './tests.js';
import { TEXT_FILTERS } from './text-filters.js';
import { VALUE_FILTERS } from './value-filters.js';

/** Applies the filter or test that the call names. */
export function apply(kind: 'filter' | 'test', value: Value, call: Call): Value {
  const known = kind === 'filter' ? FILTERS : ALL_TESTS;
  const builtin =
    known.get(call.name) ??
    raise(`unknown ${kind} '${call.name}'.${didYouMean(call.name, known.keys())}`);
  return builtin(value, call);
}

/** The call to the filter or test that the first of `args` names. */
function inner(call: Call, [name, ...args]: readonly Value[]): Call {
  return { ...call, name: textArgument(name), args };
}

function selecting(wanted: boolean, byAttribute: boolean): Builtin {
  return (value, call) => {
    const pick = picker(call, byAttribute ? required(call.args[0]) : null);
    const args = call.args.slice(Number(byAttribute));
    const test = (item: Value) =>
      args.length === 0 ? item : apply('test', item, inner(call, args));
    return isTrue(value)
      ? itemsOf(value).filter((item) => isTrue(test(pick(item))) === wanted)
      : [];
  };
}

const FILTERS = table({
  ...TEXT_FILTERS,
  ...VALUE_FILTERS,
  ...SEQUENCE_FILTERS,
  select: selecting(true, false),
  reject: selecting(false, false),
  selectattr: selecting(true, true),
  rejectattr: selecting(false, true),
  map(value, call): Value {
    const items = isTrue(value) ? itemsOf(value) : [];
    if (call.args.length > 0)
      return items.map((item) => apply('filter', item, inner(call, call.args)));
    const given = bind(call, 'attribute', 'default');
    return items.map(picker(call, required(given.attribute), given.default));
  },
});

const ALL_TESTS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ...TESTS,
  ['filter', (name) => FILTERS.has(textArgument(name))],
  ['test', (name) => ALL_TESTS.has(textArgument(name))],
]);

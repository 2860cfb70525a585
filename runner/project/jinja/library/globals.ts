import type { Place } from '../../problems.js';
import { bind, intArgument, required } from '../values/arguments.js';
import { Dict, itemsIfAny, itemsOf, Tuple, ValueSet } from '../values/collections.js';
import { Callable, Members, Namespace, type Offers } from '../values/objects.js';
import { toText } from '../values/text.js';
import { type Call, raise, type Value } from '../values/value.js';
import { givenEntries } from './collection-methods.js';

/** The limit of Jinja's sandbox, which dbt uses. */
const LONGEST_RANGE = 100_000;

/** Thrown by dbt's `return()`, and caught by the nearest macro. Not an Error, which costs a stack trace. */
export class Return {
  constructor(
    readonly value: Value,
    readonly at: Place,
  ) {}
}

function range(call: Call): Value {
  const given = bind(call, 'start', 'stop', 'step');
  const [first, step] = [intArgument(given.start), intArgument(given.step ?? 1n)];
  const [start, stop] = given.stop === undefined ? [0, first] : [first, intArgument(given.stop)];
  if (step === 0) raise("a range's step cannot be zero.");
  const length = Math.max(0, Math.ceil((stop - start) / step));
  if (length > LONGEST_RANGE) raise(`a range may have at most 100,000 items, not ${length}.`);
  return Array.from({ length }, (_, index) => BigInt(start + index * step));
}

function zip(values: readonly Value[]): Value {
  const lists = values.map(itemsOf);
  const length = lists.length === 0 ? 0 : Math.min(...lists.map((list) => list.length));
  return Array.from({ length }, (_, index) => new Tuple(lists.map((list) => list[index] ?? null)));
}

function cycler({ args }: Call): Value {
  let position = 0;
  return new Members({
    get current() {
      return required(args[position % args.length]);
    },
    next: () => required(args[position++ % args.length]),
    reset() {
      position = 0;
      return null;
    },
  });
}

/** The functions of the language: Jinja's, and those of dbt's that make its values. */
export const GLOBALS: Offers = {
  range,
  cycler,
  dict: (call) => new Dict(givenEntries(call)),
  namespace: (call) =>
    new Namespace(new Map(givenEntries(call).map(([key, value]) => [toText(key), value]))),
  joiner(call) {
    const { sep = ', ' } = bind(call, 'sep');
    let calls = 0;
    return new Callable(() => (calls++ === 0 ? '' : sep));
  },
  return(call) {
    throw new Return(bind(call, 'data').data ?? null, call.at);
  },
  set(call) {
    const given = bind(call, 'value', 'default');
    const items = itemsIfAny(required(given.value));
    return items ? new ValueSet(items) : (given.default ?? null);
  },
  set_strict: (call) => new ValueSet(itemsOf(required(bind(call, 'value').value))),
  zip: ({ args, keywords }) =>
    args.every(itemsIfAny) ? zip(args) : (keywords.get('default') ?? null),
  zip_strict: ({ args }) => zip(args),
};

import type { AggregateCall, Id, Partial } from './operations.js';

/** An aggregate whose arguments are ids or constants. */
export interface CallParts {
  readonly id: Id;
  readonly name: string;
  readonly args: readonly string[];
  readonly filters: readonly string[];
  readonly reads: readonly Id[];
  readonly type: string;
  /** The type of the first argument. */
  readonly argumentType: string;
}

type Recipe = Pick<AggregateCall, 'absorbs' | 'partials' | 'result' | 'isArbitrary'>;

const EXACT_NUMBER = /^(U?(TINY|SMALL|BIG)INT|U?INTEGER|HUGEINT|DECIMAL\(\d+,\d+\))$/;
const FLOAT = /^(DOUBLE|FLOAT)$/;
/** Applying one of these to its own results gives the result for all the rows. */
const SELF_COMBINING = [
  'min',
  'max',
  'bool_and',
  'bool_or',
  'bit_and',
  'bit_or',
  'bit_xor',
  'any_value',
];
const EXTREME_OF: Readonly<Record<string, string>> = {
  arg_max: 'max',
  argmax: 'max',
  max_by: 'max',
  arg_min: 'min',
  argmin: 'min',
  min_by: 'min',
};
const SPREADS: Readonly<Record<string, { readonly isSample: boolean; readonly isRoot: boolean }>> =
  {
    variance: { isSample: true, isRoot: false },
    var_samp: { isSample: true, isRoot: false },
    var_pop: { isSample: false, isRoot: false },
    stddev: { isSample: true, isRoot: true },
    stddev_samp: { isSample: true, isRoot: true },
    stddev_pop: { isSample: false, isRoot: true },
  };

/** `max` for `arg_max` and its synonyms, and `min` likewise. */
export function extremeOf(name: string): string | undefined {
  return EXTREME_OF[name];
}

export function isFloat(type: string): boolean {
  return FLOAT.test(type);
}

/** The aggregate as values that can be stored and combined; undefined if it has no such form. */
export function decompose(call: CallParts): AggregateCall | undefined {
  const recipe = recipeFor(call);
  if (recipe === undefined) return undefined;
  const { id, name, reads, type } = call;
  return { ...recipe, id, name, reads, result: `cast(${recipe.result} as ${type})` };
}

/** For an aggregate such as `median`, whose only partial is its value. */
export function undecomposed(
  call: Pick<AggregateCall, 'id' | 'name' | 'reads' | 'isArbitrary'>,
  sql: string,
): AggregateCall {
  const id = `${call.id}_value`;
  return {
    ...call,
    absorbs: 'nothing',
    partials: [{ id, ofRows: sql, ofPartials: `first(${id})` }],
    result: id,
  };
}

function recipeFor({ id, name, args, filters, argumentType }: CallParts): Recipe | undefined {
  const [x, y] = args;
  const where = (...more: string[]): string => {
    const conditions = [...filters, ...more];
    return conditions.length === 0 ? '' : ` filter (where ${conditions.join(' and ')})`;
  };
  const partial = (role: string, ofRows: string, combiner = 'sum'): Partial => {
    return { id: `${id}_${role}`, ofRows, ofPartials: `${combiner}(${id}_${role})` };
  };
  const tally = (role: string, ...conditions: string[]): Partial => ({
    ...partial(role, `coalesce(sum(_sign)${where(...conditions)}, 0)::bigint`),
    ofPartials: `sum(${id}_${role})::bigint`,
  });

  if (x === undefined) {
    if (name !== 'count_star' && name !== 'count') return undefined;
    const rows = tally('count');
    return { absorbs: 'inserts and deletes', partials: [rows], result: rows.id };
  }

  const count = tally('count', `${x} is not null`);
  const unlessEmpty = (value: string): string => `case when ${count.id} > 0 then ${value} end`;

  if (args.length === 2) {
    const extreme = extremeOf(name);
    if (extreme === undefined) return undefined;
    const best = partial('best', `${extreme}(${y})${where(`${x} is not null`)}`, extreme);
    const value = {
      id: `${id}_value`,
      ofRows: `${name}(${x}, ${y})${where()}`,
      ofPartials: `${name}(${id}_value, ${best.id})`,
    };
    return { absorbs: 'inserts', partials: [best, value], result: value.id, isArbitrary: true };
  }
  if (args.length > 2) return undefined;

  if (name === 'count')
    return { absorbs: 'inserts and deletes', partials: [count], result: count.id };
  if (name === 'count_if' || name === 'countif') {
    const hits = tally('hits', `${x}::boolean`);
    return {
      absorbs: 'inserts and deletes',
      partials: [count, hits],
      result: unlessEmpty(hits.id),
    };
  }
  if (SELF_COMBINING.includes(name)) {
    const value = partial('value', `${name}(${x})${where()}`, name);
    return {
      absorbs: 'inserts',
      partials: [value],
      result: value.id,
      isArbitrary: name === 'any_value',
    };
  }

  const isExact = EXACT_NUMBER.test(argumentType) || argumentType === 'BOOLEAN';
  if (!isExact && !isFloat(argumentType)) return undefined;

  if (['sum', 'avg', 'mean'].includes(name)) {
    const side = (sign: string): string => `coalesce(sum(${x})${where(`_sign ${sign} 0`)}, 0)`;
    // Subtracting a float leaves its rounding error behind for good, so floats absorb no deletes.
    const sum = partial('sum', isExact ? `${side('>')} - ${side('<')}` : `sum(${x})${where()}`);
    const result = unlessEmpty(name === 'sum' ? sum.id : `${sum.id}::double / ${count.id}`);
    return { absorbs: isExact ? 'inserts and deletes' : 'inserts', partials: [count, sum], result };
  }

  const spread = SPREADS[name];
  if (spread === undefined) return undefined;
  // Chan's formula for two sets of values. Unlike a sum of squares, it cancels no digits.
  const [n, mean, squares] = [count.id, `${id}_mean`, `${id}_squares`];
  const weight = `(count(${mean}) - 1) * product(nullif(${n}, 0)) / sum(${n})`;
  const variance = `${squares} / nullif(${n} - ${spread.isSample ? 1 : 0}, 0)`;
  return {
    absorbs: 'inserts',
    partials: [
      count,
      {
        id: mean,
        ofRows: `avg(${x}::double)${where()}`,
        ofPartials: `min(${mean}) + (max(${mean}) - min(${mean})) * arg_max(${n}, ${mean}) / sum(${n})`,
      },
      {
        id: squares,
        ofRows: `var_pop(${x})${where()} * count(${x})${where()}`,
        ofPartials: `sum(${squares}) + (max(${mean}) - min(${mean})) ** 2 * ${weight}`,
      },
    ],
    result: unlessEmpty(spread.isRoot ? `sqrt(${variance})` : variance),
  };
}

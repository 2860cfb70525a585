import type { Random } from '../../../ingest/simulator/random.js';
import { Expressions } from './expressions.js';
import { FAMILIES, type Family, LINEAR_FAMILY, type Rereads } from './families.js';

/** What follows from the way that a query was put together. */
export interface Traits {
  /** Those of its own SELECTs, views included. */
  readonly families: readonly Family[];
  /** The tables and models that it reads, directly or through views. */
  readonly reads: readonly string[];
  readonly rereads: Rereads;
  /** Whether some source's rows reach the result with no stored stage on the way. */
  readonly isExposed: boolean;
  /** Whether inserts into the base tables can only add rows to it. */
  readonly onlyGrows: boolean;
  /** How many base tables may be multiplied together in it. */
  readonly degree: number;
}

export interface Query extends Traits {
  readonly sql: string;
}

/** A table, view or model, as its readers see it. */
export interface Readable extends Traits {
  readonly name: string;
}

const MAX_DEGREE = 4;

/** A table, or a model that has these traits itself. */
export function storedRelation(name: string, { onlyGrows = true, degree = 1 } = {}): Readable {
  return {
    name,
    families: [],
    reads: [name],
    rereads: 'never',
    isExposed: true,
    onlyGrows,
    degree,
  };
}

/** A query with SELECTs nested up to `depth` deep. */
export function generateQuery(
  random: Random,
  relations: readonly Readable[],
  depth: number,
): Query {
  for (;;) {
    const query = draft(random, relations, depth);
    if (query.degree <= MAX_DEGREE) return query;
  }
}

function draft(random: Random, relations: readonly Readable[], depth: number): Query {
  const inputs: Readable[] = [];
  const ctes: string[] = [];

  const nested = (): Readable => {
    const query = draft(random, relations, depth - 1);
    if (random.chance(0.5)) return { ...query, name: `(${query.sql})` };
    // Neighbouring subqueries use the same names, which must be kept apart.
    const name = `cte_${depth}_${ctes.length}`;
    ctes.push(`${name} as (${query.sql})`);
    return { ...query, name };
  };
  const nextInput = (): Readable => {
    if (inputs.length > 0 && random.chance(0.25)) return random.pick(inputs);
    if (depth > 1 && random.chance(0.5)) return nested();
    // The newest are the likeliest, so that models form chains.
    return relations[relations.length - 1 - random.skewedBelow(relations.length)]!;
  };

  const family = random.pick(FAMILIES);
  const select = random.pick(family.shapes)(new Expressions(random), () => {
    const input = nextInput();
    inputs.push(input);
    return input.name;
  });
  const sql = ctes.length === 0 ? select : `with ${ctes.join(', ')} ${select}`;
  return { sql, ...combine(family, inputs) };
}

function combine(family: Family, inputs: readonly Traits[]): Traits {
  const isOverSource = inputs.some((input) => input.isExposed);
  const onlyGrows = inputs.every((input) => input.onlyGrows);
  // Even an insert can take a row out of what such a stage reads.
  const own = family.rereads === 'after a delete' && !onlyGrows ? 'any time' : family.rereads;
  const all = [isOverSource ? own : 'never', ...inputs.map((input) => input.rereads)];
  return {
    families: [family, ...inputs.flatMap((input) => input.families)],
    reads: [...new Set(inputs.flatMap((input) => input.reads))],
    rereads:
      (['any time', 'after a delete'] as const).find((when) => all.includes(when)) ?? 'never',
    isExposed: isOverSource && !family.shields,
    onlyGrows: onlyGrows && family === LINEAR_FAMILY,
    degree: inputs.reduce((sum, input) => sum + input.degree, 0),
  };
}

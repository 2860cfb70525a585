import type {
  AggregateCall,
  Computed,
  Fragment,
  Id,
  Operator,
  Top,
  Whole,
} from '../plan/operations.js';
import type { Translation } from './translation.js';

export const UNIT: Operator = { kind: 'unit', inputs: [], columns: [] };

export function project(input: Operator, computed: readonly Computed[]): Operator {
  if (computed.length === 0) return input;
  return {
    kind: 'project',
    computed,
    inputs: [input],
    columns: [...input.columns, ...computed.map(({ id }) => id)],
  };
}

/** Gives columns new ids and hides the rest, so that a relation can be joined to itself. */
export function renamed(
  translation: Translation,
  input: Operator,
  ids: readonly Id[],
): { operator: Operator; newId: (id: Id) => Id } {
  const newIds = new Map(
    [...new Set(ids)].map((id) => [
      id,
      translation.newColumn(translation.typeOf(id), translation.labels.get(id)),
    ]),
  );
  const computed = [...newIds].map(([old, id]) => ({ id, sql: old, reads: [old] }));
  return {
    operator: { kind: 'project', computed, inputs: [input], columns: [...newIds.values()] },
    newId: (id) => newIds.get(id) ?? id,
  };
}

/** Goes as far down as it can, which turns `from a, b where a.x = b.x` into a join on x. */
export function filter(input: Operator, conditions: readonly Fragment[]): Operator {
  return conditions.reduce(filterOne, input);
}

function filterOne(input: Operator, condition: Fragment): Operator {
  const canTake = (operator: Operator | undefined): operator is Operator =>
    operator !== undefined && condition.reads.every((id) => operator.columns.includes(id));
  const into = (side: number): Operator => ({
    ...input,
    inputs: input.inputs.map((inner, i) => (i === side ? filterOne(inner, condition) : inner)),
  });
  const [left, right] = input.inputs;

  if (input.kind === 'filter') {
    return left?.kind === 'inner join'
      ? into(0)
      : { ...input, conditions: [...input.conditions, condition] };
  }
  const passesRowsOn = ['project', 'lateral', 'inner join', 'left join', 'subquery'].includes(
    input.kind,
  );
  if (passesRowsOn && canTake(left)) return into(0);
  // DuckDB drops unwanted groups early too, so a SELECT may rely on never computing them.
  const picksGroups =
    (input.kind === 'aggregate' || input.kind === 'window' || input.kind === 'top') &&
    condition.reads.length > 0 &&
    condition.reads.every((id) => input.keys.includes(id));
  if (picksGroups) return into(0);
  if (input.kind === 'inner join') {
    return canTake(right) ? into(1) : { ...input, conditions: [...input.conditions, condition] };
  }
  return { kind: 'filter', conditions: [condition], inputs: [input], columns: input.columns };
}

export function join(
  kind: 'inner join' | 'left join',
  left: Operator,
  right: Operator,
  conditions: readonly Fragment[] = [],
): Operator {
  return { kind, conditions, inputs: [left, right], columns: [...left.columns, ...right.columns] };
}

/** Each branch gets NULL in the columns that it lacks. */
export function union(
  translation: Translation,
  branches: readonly Operator[],
  columns: readonly Id[],
): Operator {
  const inputs = branches.map((branch) =>
    project(
      branch,
      columns
        .filter((id) => !branch.columns.includes(id))
        .map((id) => ({ id, sql: translation.nullFor(id), reads: [] })),
    ),
  );
  return { kind: 'union', inputs, columns };
}

export function aggregate(
  input: Operator,
  groupBy: readonly Id[],
  calls: readonly AggregateCall[] = [],
): Operator {
  const keys = [...new Set(groupBy)];
  return {
    kind: 'aggregate',
    keys,
    calls,
    inputs: [input],
    columns: [...keys, ...calls.map(({ id }) => id)],
  };
}

export function top(input: Operator, how: Omit<Top, 'kind'>): Operator {
  return {
    kind: 'top',
    ...how,
    keys: [...new Set(how.keys)],
    inputs: [input],
    columns: [...input.columns, how.rank.id],
  };
}

export function whole(input: Operator, why: Omit<Whole, 'kind'>): Operator {
  return { kind: 'whole', ...why, inputs: [input], columns: input.columns };
}

import { isDeepStrictEqual } from 'node:util';
import type { Stage } from '../../../warehouse/dynamic-table.js';
import type { Query } from './query.js';

export function requireNone(complaint: string, found: readonly unknown[]): void {
  if (found.length > 0) throw new Error(`${complaint}: ${JSON.stringify(found)}`);
}

export function requireEqual(complaint: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(actual, expected)) return;
  throw new Error(`${complaint}: ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}`);
}

/** A `group by` whose aggregates nobody reads is left with only its distinct keys. */
function strategiesOf({ stage, strategy }: Stage): string[] {
  return stage.startsWith('distinct ') ? [strategy, 'aggregate'] : [strategy];
}

/** Holds what `explain` says against what the query's construction promises. */
export function requireStages({ families, rereads }: Query, stages: readonly Stage[]): void {
  if (stages.length === 0) throw new Error('explain names no stage');
  const choices = families.map(({ strategies }) => strategies);
  const allowed = new Set(['linear', ...choices.flat()]);
  requireNone(
    'unexpected strategy',
    stages.filter((stage) => !strategiesOf(stage).some((strategy) => allowed.has(strategy))),
  );

  // Linear work may be folded into a neighbouring stage.
  const named = new Set(['linear', ...stages.flatMap(strategiesOf)]);
  const unmet = choices.filter((choice) => !choice.some((strategy) => named.has(strategy)));
  // A fallback that reads its source takes in the SELECTs beneath it. It was allowed above.
  const hasFallenBack = stages.some(
    ({ stage, readsSourceWhole }) => stage === 'recompute' && readsSourceWhole,
  );
  if (!hasFallenBack) requireNone(`missing strategy beside ${[...named].join(', ')}`, unmet);

  if (rereads === 'never') {
    requireNone(
      'reads its source whole',
      stages.filter((stage) => stage.readsSourceWhole),
    );
  }
}

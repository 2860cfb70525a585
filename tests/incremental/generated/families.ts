import { weighted } from '../../../ingest/simulator/random.js';
import * as aggregates from './shapes/aggregates.js';
import * as keyed from './shapes/keyed.js';
import { CROSS_JOINS, LINEAR } from './shapes/linear.js';
import type { Shape } from './shapes/shape.js';
import * as whole from './shapes/whole.js';

export type Strategy = 'linear' | 'aggregate' | 'keyed' | 'top-n' | 'whole';

/** When a refresh may read a source whole. */
export type Rereads = 'never' | 'after a delete' | 'any time';

/** Shapes of query for which the same is promised. */
export interface Family {
  readonly shapes: readonly Shape[];
  /** `explain` names one of these at least, and no other but `linear`. */
  readonly strategies: readonly Strategy[];
  /** Whether it stores its result, so that a stage above it never needs the source. */
  readonly shields: boolean;
  /** What holds when nothing shields it from the source. */
  readonly rereads: Rereads;
}

const stored = (shapes: readonly Shape[], ...strategies: Strategy[]): Family => ({
  shapes,
  strategies,
  shields: true,
  rereads: 'never',
});

const open = (shapes: readonly Shape[], rereads: Rereads, ...strategies: Strategy[]): Family => ({
  shapes,
  strategies,
  shields: false,
  rereads,
});

const ANY: Strategy[] = ['linear', 'aggregate', 'keyed', 'top-n', 'whole'];

export const LINEAR_FAMILY = open(LINEAR, 'never', 'linear');

export const FAMILIES = weighted<Family>([
  [LINEAR_FAMILY, 14],
  [open(CROSS_JOINS, 'any time', 'linear', 'whole'), 1],
  [stored(aggregates.GROUPED_TOTALS, 'aggregate'), 5],
  [stored(aggregates.GROUPED_EXTREMES, 'aggregate', 'keyed'), 3],
  [stored(aggregates.GROUPED_HOLISTIC, 'aggregate', 'keyed'), 3],
  [stored(aggregates.GROUPED_UNUSUAL, 'aggregate', 'keyed'), 3],
  [stored(aggregates.UNGROUPED_TOTALS, 'aggregate'), 1],
  [open(aggregates.UNGROUPED_EXTREMES, 'after a delete', 'aggregate'), 1],
  [open(aggregates.UNGROUPED_OTHERS, 'any time', ...ANY), 1],
  [stored(keyed.DISTINCT, 'keyed', 'aggregate'), 2],
  [stored(keyed.PARTITIONED, 'keyed'), 5],
  [stored(keyed.WINDOWS_OVER_GROUPS, 'keyed', 'aggregate'), 1],
  [open(keyed.OUTER_JOINS, 'never', 'keyed'), 5],
  [stored(keyed.SET_OPERATIONS, 'keyed', 'aggregate'), 2],
  [open(keyed.LOOKUPS, 'never', 'keyed', 'aggregate', 'linear'), 2],
  [open(whole.TOP_N, 'after a delete', 'top-n'), 3],
  [stored(whole.TOP_GROUPS, 'top-n', 'aggregate'), 1],
  [open(whole.UNPARTITIONED, 'any time', 'whole'), 1],
  [open(whole.HARD, 'any time', ...ANY), 5],
]);

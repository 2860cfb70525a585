import type { Relation } from './relation.js';

/** What a project touches besides the target's own schema and warehouse. */
export interface Footprint {
  /** Models, seeds and raw tables. */
  readonly builds: readonly Relation[];
  /** Sources that something else fills. */
  readonly reads: readonly Relation[];
  readonly warehouses: readonly string[];
}

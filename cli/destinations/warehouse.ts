import { warehouseSink } from '../../ingest/warehouse-sink.js';
import { parseRelation } from '../../warehouse/relation.js';
import type { Invocation } from '../invocation.js';
import { withWarehouse } from '../session.js';
import type { DestinationWork } from './destination.js';

export function toWarehouse<T>(invocation: Invocation, work: DestinationWork<T>): Promise<T> {
  return withWarehouse(invocation, (warehouse, target) =>
    work({
      sinkFor: (table) => warehouseSink(warehouse, parseRelation(table, target)),
      database: target.type === 'duckdb' ? target.path : undefined,
      rejectsPlace: () => 'wikiflow_rejects',
    }),
  );
}

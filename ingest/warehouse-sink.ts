import type { Landing } from '../warehouse/landing.js';
import type { Relation } from '../warehouse/relation.js';
import type { Sink } from './sink.js';

/** One raw table as a sink. Each table has checkpoints of its own. */
export function warehouseSink(landing: Landing, table: Relation): Sink {
  return {
    readCheckpoint: (source) => landing.readCheckpoint(table, source),
    write: (batch) => landing.land(table, batch),
    send: landing.send?.bind(landing, table),
  };
}

import { type Clock, systemClock } from '../common/clock.js';
import type { Logger } from '../common/log.js';
import { openShared } from './duckdb/sharing/shared-warehouse.js';
import type { Target } from './target.js';
import type { Warehouse } from './warehouse.js';

export function openWarehouse(
  target: Target,
  log: Logger,
  clock: Clock = systemClock,
): Promise<Warehouse> {
  return openShared(target, log, clock);
}

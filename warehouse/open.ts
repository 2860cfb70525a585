import { type Clock, systemClock } from '../common/clock.js';
import { UsageError } from '../common/errors.js';
import type { Logger } from '../common/log.js';
import { openShared } from './duckdb/sharing/shared-warehouse.js';
import type { Target } from './target.js';
import type { Warehouse } from './warehouse.js';

export function openWarehouse(
  target: Target,
  log: Logger,
  clock: Clock = systemClock,
): Promise<Warehouse> {
  if (target.type === 'snowflake') throw new UsageError('Snowflake is not supported yet.');
  return openShared(target, log, clock);
}

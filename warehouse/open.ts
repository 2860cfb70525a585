import { type Clock, systemClock } from '../common/clock.js';
import { UsageError } from '../common/errors.js';
import type { Logger } from '../common/log.js';
import { openShared } from './duckdb/sharing/shared-warehouse.js';
import type { Target } from './target.js';
import type { Warehouse } from './warehouse.js';

export async function openWarehouse(
  target: Target,
  log: Logger,
  clock: Clock = systemClock,
): Promise<Warehouse> {
  if (target.type === 'duckdb') return openShared(target, log, clock);
  const { openSnowflake } = await import('./snowflake/snowflake-warehouse.js');
  return openSnowflake(target, { log, clock });
}

/** A warehouse whose builds change nothing, and give `print` the statements that would. */
export async function openDryRun(
  target: Target,
  log: Logger,
  print: (statement: string) => void,
): Promise<Warehouse> {
  if (target.type === 'duckdb') {
    throw new UsageError(
      `--dry-run prints Snowflake's DDL, and target '${target.name}' is DuckDB. See compile and explain.`,
    );
  }
  const { openSnowflake } = await import('./snowflake/snowflake-warehouse.js');
  return openSnowflake(target, { log, clock: systemClock, dryRun: print });
}

import type { Clock } from '../../../common/clock.js';
import { WikiflowError } from '../../../common/errors.js';
import type { DynamicTable, Refresh } from '../../dynamic-table.js';
import { lagRecordAt } from '../../lag.js';
import type { Connection } from '../connection.js';
import { recordRefreshes } from './history.js';
import { refreshTable } from './refresh-table.js';
import { saveDynamicTables } from './store.js';

const DURATIONS_KEPT = 5;

class TableFailed extends Error {
  constructor(readonly refresh: Refresh) {
    super(refresh.reason);
  }
}

/**
 * Refreshes tables, upstreams first, in one transaction. DuckDB has no savepoints, so a failure
 * undoes them all, and the rest start again without the failed table and its readers.
 */
export async function refreshTogether(
  connection: Connection,
  tables: readonly DynamicTable[],
  clock: Clock,
): Promise<Refresh[]> {
  const failures = new Map<string, Refresh>();
  for (;;) {
    try {
      return await connection.transaction(() => attempt(connection, tables, failures, clock));
    } catch (error) {
      if (!(error instanceof TableFailed)) throw error;
      failures.set(error.refresh.key, error.refresh);
    }
  }
}

async function attempt(
  connection: Connection,
  tables: readonly DynamicTable[],
  failures: ReadonlyMap<string, Refresh>,
  clock: Clock,
): Promise<Refresh[]> {
  // The first read takes the snapshot, so everything committed before this moment is in it.
  const dataTimestamp = clock.now();
  const refreshes: Refresh[] = [];
  const refreshed: DynamicTable[] = [];
  for (const table of tables) {
    const { key, model, upstreams } = table;
    const startedAt = clock.now();
    const began = performance.now();
    const ended = (outcome: Pick<Refresh, 'action' | 'reason'>): Refresh => {
      return { key, model, startedAt, durationMs: performance.now() - began, ...outcome };
    };
    const obstacle = refreshes.find(
      (earlier) =>
        upstreams.includes(earlier.key) && ['failed', 'skipped'].includes(earlier.action),
    );
    const failure = failures.get(key);
    if (failure !== undefined) {
      refreshes.push(failure);
    } else if (obstacle !== undefined) {
      refreshes.push(ended({ action: 'skipped', reason: `${obstacle.model} was not refreshed` }));
    } else {
      const { rows, ...outcome } = await refreshTable(connection, table).catch((error: unknown) => {
        if (!(error instanceof WikiflowError)) throw error;
        throw new TableFailed(ended({ action: 'failed', reason: error.message }));
      });
      refreshes.push(ended(outcome));
      refreshed.push({ ...table, rows });
    }
  }

  const now = clock.now();
  await saveDynamicTables(
    connection,
    refreshed.map((table) => ({
      ...table,
      dataTimestamp,
      failure: undefined,
      recentDurations: [...table.recentDurations, now - dataTimestamp].slice(-DURATIONS_KEPT),
      lagRecord:
        table.dataTimestamp === 0 ? { until: now, totalMs: 0, lateMs: 0 } : lagRecordAt(table, now),
    })),
  );
  await recordRefreshes(connection, refreshes);
  return refreshes;
}
